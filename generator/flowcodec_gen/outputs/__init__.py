"""A folder for each thing that is made from a model. Each gives `{path: text}`, for `folder`."""
