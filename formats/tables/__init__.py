"""Tables: CSV, plain lists and workbooks."""
