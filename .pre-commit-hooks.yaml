- id: flowcodec-fmt
  name: flowcodec fmt
  description: Lay specs out in columns.
  entry: flowcodec fmt
  language: python
  files: \.(flow|upgrade)$
  require_serial: true
- id: flowcodec-lint
  name: flowcodec lint
  description: Find every problem in the specs.
  entry: flowcodec lint
  language: python
  files: \.(flow|upgrade)$
  require_serial: true
- id: flowcodec-gen
  name: flowcodec gen --check
  description: Fail if the codecs of [tool.flowcodec] are stale.
  entry: flowcodec gen --check
  language: python
  always_run: true  # a commit that only deletes a spec has no file to match
  pass_filenames: false
