title: NESO's system frequency of summer 2025
source: NESO's data portal, "System frequency"
signature: {columns: [dtm, f], text: '^dtm,f\n2025-(0[4-9]|10)-\d\d[ T][\d:]+,'}
kinds:
  frequency: {value_column: f}
caveat: >-
  NESO's files from April to October 2025 are reported to be an hour ahead of UTC.
  If the hour matters, set `timezone: UTC+1` for those months.
