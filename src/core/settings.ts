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
}

export const settings: Settings = {
  onWarning: ({ message }) => console.warn(`tensorstats: ${message}`),
};
