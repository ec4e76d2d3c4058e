version: "2"

linters:
  default: standard
  exclusions:
    rules:
      # phylo/atomicfile is marked as deprecated to warn users off. The project's own
      # packages share it, and the layout has no internal folder that all could import.
      - linters: [staticcheck]
        text: 'SA1019: github\.com/phylonb/phylonb/phylo/atomicfile(\.\w+)? is deprecated'

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
