/** What either float64 back end makes of a list of fields. */
export interface Float64Field {
  /** Returns the first field's value. */
  readonly evaluate: (...values: number[]) => number;
  /** If there are several fields, starts with their values from the latest call. */
  readonly results: Float64Array;
}
