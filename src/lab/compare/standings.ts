/** The rows of a comparison's table, and how they rank once chance is allowed for. */
import type { Aim, Measure } from '../quality/measures.js';
import { type CellRecord, figureOf } from './cell-record.js';

export interface Row {
  readonly name: string;
  readonly record: CellRecord;
  /** A measure or a cost by name. */
  figure(name: string): number | null | undefined;
}

/** How bad something is, with the least and the most that chance could have made of it. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

/** Cells that differ only in their scene share a row. The row's record is the first of them that did not fail, if any. */
export function rowsOf(records: readonly CellRecord[]): Row[] {
  const distinct = new Map<string, CellRecord>();
  for (const record of records) {
    const key = JSON.stringify([record.label, record.metrics]);
    if (distinct.get(key)?.error !== undefined || !distinct.has(key)) distinct.set(key, record);
  }
  const kept = [...distinct.values()];
  const isAmbiguous = new Set(kept.map(({ label }) => label)).size < kept.length;
  return kept.map((record) => {
    const name = isAmbiguous ? `${record.scene}: ${record.label}` : record.label;
    return { name, record, figure: (measure) => figureOf(record, measure) };
  });
}

/** How far a row's figure is from the ideal. It is infinite if the figure could not be measured. */
export function shortfallOf(row: Row, { name, aim }: Measure): Estimate {
  const figure = row.figure(name) ?? Number.NaN;
  if (!Number.isFinite(figure)) return { value: Infinity, low: Infinity, high: Infinity };
  const { ideal, share, least } = aim as Aim;
  const value = Math.abs(figure - ideal);
  const margin = share * Math.abs(figure) + least;
  return { value, low: Math.max(0, value - margin), high: value + margin };
}

/** The least bad of `rows` first, and then all that chance cannot tell from it. */
export function leaders(rows: readonly Row[], estimateOf: (row: Row) => Estimate): Row[] {
  const ranked = rows
    .map((row) => ({ row, ...estimateOf(row) }))
    .sort((a, b) => a.value - b.value || (a.row.name < b.row.name ? -1 : 1));
  return ranked.filter(({ low }) => low <= ranked[0].high).map(({ row }) => row);
}

/** The rows to mark in one column. A column has none if it is only descriptive. */
export function bestIn(rows: readonly Row[], measure: Measure): Set<Row> {
  const measured = rows.filter((row) => measure.aim && shortfallOf(row, measure).value < Infinity);
  return new Set(leaders(measured, (row) => shortfallOf(row, measure)));
}
