version: "2"
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocritic
    - revive
    - unconvert
    - unparam
  settings:
    # Each floor imports only those below it. Tests and their support may look up.
    depguard:
      rules:
        internal:
          files: ["${base-path}/internal/*.go", "${base-path}/internal/**/*.go", "!$test", "!**/internal/{oracle,medium,testenv,dataset}/*.go"]
          deny:
            - {pkg: github.com/milp/milp/model, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/backends, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/callbacks, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/formulations, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/compare, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/cli, desc: it is a higher floor}
        model:
          files: ["${base-path}/model/*.go", "${base-path}/model/**/*.go", "!$test"]
          deny:
            - {pkg: github.com/milp/milp/backends, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/callbacks, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/formulations, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/compare, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/cli, desc: it is a higher floor}
        backends:
          files: ["${base-path}/backends/*.go", "${base-path}/backends/**/*.go", "!$test", "!**/backendtest/*.go"]
          deny:
            - {pkg: github.com/milp/milp/callbacks, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/formulations, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/compare, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/cli, desc: it is a higher floor}
        callbacks:
          files: ["${base-path}/callbacks/*.go", "${base-path}/callbacks/**/*.go", "!$test"]
          deny:
            - {pkg: github.com/milp/milp/formulations, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/compare, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/cli, desc: it is a higher floor}
        formulations:
          files: ["${base-path}/formulations/*.go", "${base-path}/formulations/**/*.go", "!$test"]
          deny:
            - {pkg: github.com/milp/milp/compare, desc: it is a higher floor}
            - {pkg: github.com/milp/milp/cli, desc: it is a higher floor}
        compare:
          files: ["${base-path}/compare/*.go", "${base-path}/compare/**/*.go", "!$test"]
          deny:
            - {pkg: github.com/milp/milp/cli, desc: it is a higher floor}
        cli:
          files: ["${base-path}/cli/*.go", "${base-path}/cli/**/*.go", "!$test"]
          deny:
            - {pkg: github.com/milp/milp/formulations/tire, desc: a user's command links none of our problems}
            - {pkg: github.com/milp/milp/formulations/mesh, desc: a user's command links none of our problems}
            - {pkg: github.com/milp/milp/formulations/tsptw, desc: a user's command links none of our problems}
            - {pkg: github.com/milp/milp/formulations/carseq, desc: a user's command links none of our problems}
            - {pkg: github.com/milp/milp/formulations/spheres, desc: a user's command links none of our problems}
  exclusions:
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/milp/milp
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
