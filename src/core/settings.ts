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
}

export const settings: Settings = {
  onWarning: ({ message }) => console.warn(`tensorstats: ${message}`),
  maxMatrixBytes: 2e9,
};
