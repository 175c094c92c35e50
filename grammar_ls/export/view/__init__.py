"""The data of the grammar panel and the report, as JSON. `export/panel/types.d.ts` describes it."""
