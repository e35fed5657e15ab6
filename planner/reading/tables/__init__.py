"""From CSV files and workbooks to rows under our column names."""
