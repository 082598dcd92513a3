"""Any table as rows of cells, each as the person saw it. Nothing here knows a flow."""
