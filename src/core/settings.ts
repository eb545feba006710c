/** Something about the data that the caller may want to know, though the call succeeded. */
export interface Warning {
  /** The name of the function that warns. */
  readonly source: string;
  /** A sentence that begins with that name. */
  readonly message: string;
}

/** What `configure` can change. */
export interface Settings {
  /** Receives every warning. The default passes its message to `console.warn`. */
  onWarning: (warning: Warning) => void;
  /** The largest distance matrix that `linkage` may hold, in bytes; 2 GB by default. */
  maxMatrixBytes: number;
  /**
   * The most CPU threads that a call uses, the calling one included; by default one for each core, up
   * to 8. A browser page has more than one only if it is cross-origin isolated. Results do not depend on it.
   */
  threads: number;
  /**
   * Whether Node may use the native engine, as it does by default where that was built. With `false`,
   * WebAssembly does the work.
   */
  native?: boolean;
}

/** The kernels keep the choice of threads and engine. */
export const settings: Omit<Settings, 'threads' | 'native'> = {
  onWarning: ({ message }) => console.warn(`tensorstats: ${message}`),
  maxMatrixBytes: 2e9,
};
