"""What the writers and the reader of tables agree on, and the making of workbooks."""
