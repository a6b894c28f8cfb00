version: "2"
run:
  timeout: 20m
linters:
  default: standard
  enable: [bodyclose, copyloopvar, errorlint, lll, nolintlint, revive, unconvert, unparam, usestdlibvars]
  settings:
    lll:
      line-length: 120
      tab-width: 4
  exclusions:
    presets: [common-false-positives]
    rules:
      # A struct tag cannot be wrapped.
      - linters: [lll]
        source: 'jsonschema:"'
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
