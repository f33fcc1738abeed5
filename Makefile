GOLANGCI_LINT := v2.15.0
RUFF := 0.14.0
MYPY := 1.18.2
APIDIFF := v0.0.0-20261211212107-2c960c75c82f

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
DIST := milp-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)
LINTER := .tools/golangci-lint-$(GOLANGCI_LINT)/golangci-lint
PYTHON_TOOLS := .tools/python-$(RUFF)-$(MYPY)
API_TOOL := .tools/apidiff-$(APIDIFF)/apidiff
FUZZTIME ?= 1m
RELEASES := $(patsubst api/%.export,.tools/releases/milp-%,$(wildcard api/*.export))

.PHONY: build setup solvers run test soak race fuzz mutate lint api promises cross bench bench-solve interop dist

build:
	CGO_ENABLED=0 go build -trimpath -ldflags "-X github.com/milp/milp/cli.version=$(VERSION)" -o bin/milp ./cmd/milp

setup: build
	bin/milp setup

solvers: setup
	bin/milp setup scip
	bin/milp setup cpsat

run: setup
	bin/milp solve tire --N 15 --backend highs

# Tests that need lp_solve, CBC or GLPK skip without them, unless CI is true.
test: solvers
	CGO_ENABLED=0 go test ./...

soak: solvers
	MILP_SOAK=full CGO_ENABLED=0 go test -v -p 1 -timeout 6h -run 'Soak|Leak' ./backends ./formulations/mesh ./formulations/tsptw
	for backend in highs scip; do CGO_ENABLED=0 go run ./bench/soak -backend $$backend -count 20000 || exit 1; done

race: solvers
	go test -race -timeout 40m ./...

fuzz:
	for target in model/mps:Read model/lp:Read model/lpsolvefile:Read model/solfile:Read certificate/certfile:Read \
		formulations/mesh:Read formulations/tsptw:Read formulations/carseq:Read formulations/carseq:ReadFolder; do \
		go test ./$${target%:*} -run '^$$' -fuzz "^Fuzz$${target#*:}$$" -fuzztime $(FUZZTIME) || exit 1; \
	done

# MUTATE may be a pattern for the files to mutate.
mutate: setup
	CGO_ENABLED=0 go run ./bench/mutate -only '$(MUTATE)'

lint: $(LINTER) $(PYTHON_TOOLS)/bin/mypy
	go build ./...
	go vet ./...
	$(LINTER) run
	$(PYTHON_TOOLS)/bin/ruff check bench
	$(PYTHON_TOOLS)/bin/ruff format --check bench
	$(PYTHON_TOOLS)/bin/mypy --config-file bench/pyproject.toml bench/*.py
	$(PYTHON_TOOLS)/bin/mypy --config-file bench/pyproject.toml bench/interop/*.py
	$(PYTHON_TOOLS)/bin/mypy --config-file bench/pyproject.toml bench/choice/*.py

$(LINTER):
	GOBIN=$(abspath $(dir $@)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT)

# Each file in api describes a release. "GOFLAGS=-trimpath apidiff -m -w FILE MODULE" writes one.
api: $(API_TOOL)
	GOFLAGS=-trimpath $(API_TOOL) -m -w .tools/today.export $$(go list -m)
	go run ./bench/api .tools/today.export api/*.export

# Runs each release that api names beside today's code. It needs the git history, and lp_solve.
promises: solvers $(RELEASES)
	CGO_ENABLED=0 go run ./bench/promises bin/milp $(RELEASES)

.tools/releases/milp-%:
	mkdir -p $@.source
	git archive $* | tar -x -C $@.source
	cd $@.source && CGO_ENABLED=0 go build -buildvcs=false -o $(abspath $@) ./cmd/milp
	rm -rf $@.source

$(API_TOOL):
	GOBIN=$(abspath $(dir $@)) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF)

$(PYTHON_TOOLS)/bin/mypy:
	python3 -m venv $(PYTHON_TOOLS)
	$(PYTHON_TOOLS)/bin/pip install --quiet ruff==$(RUFF) mypy==$(MYPY)

cross:
	for system in darwin/arm64 windows/amd64; do \
		CGO_ENABLED=0 GOOS=$${system%/*} GOARCH=$${system#*/} go build -o bin/$$system/ ./cmd/milp || exit 1; \
	done

bench: setup bench/.venv/installed
	CGO_ENABLED=0 go build -o bin/bench-build ./bench/build
	bench/.venv/bin/python bench/run.py bin/bench-build

# RELEASE may name an earlier build of the command, to set beside this one.
bench-solve: solvers bench/.venv/installed
	CGO_ENABLED=0 go build -o bin/bench-solve ./bench/solve
	for case in files certify allowance columns conflict cardinality tours; do bin/bench-solve $$case || exit 1; done
	bench/.venv/bin/python bench/solving.py bin/bench-solve bin/milp $(RELEASE)

# Has other tools write models for us and read ours. It needs cbc, glpsol and lp_solve.
# If viprchk (scipopt/vipr, a release build) is on the path, it checks our proofs.
# MOF_SCHEMA may name a copy of schemas/mof.1.schema.json, from jump-dev/MathOptFormat.
interop: solvers bench/interop/.venv/installed
	bench/interop/.venv/bin/python bench/interop/run.py bin/milp
	bench/interop/.venv/bin/python bench/interop/ampl.py bin/milp
ifdef MOF_SCHEMA
	go run ./bench/interop/kinds | bench/interop/.venv/bin/python bench/interop/schema.py '$(MOF_SCHEMA)'
else
	@echo "MathOptFormat was not held against its schema: set MOF_SCHEMA."
endif
	CGO_ENABLED=0 go test -count 1 ./certificate/vipr

%/.venv/installed: %/requirements.txt
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet -r $<
	touch $@

dist: build
	rm -rf dist/$(DIST)
	mkdir -p dist/$(DIST)/licenses
	cp -R bin/milp README.md LICENSE docs examples testdata dist/$(DIST)
	bin/milp setup --dir dist/$(DIST)/lib
	mv dist/$(DIST)/lib/LICENSE.txt dist/$(DIST)/licenses/HiGHS.txt
	cat "$$(go env GOROOT)/LICENSE" > dist/$(DIST)/licenses/Go.txt
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/milp | sort -u | \
		while read -r module folder; do \
			find "$$folder" -maxdepth 2 -type f \( -iname 'LICEN[CS]E*' -o -name 'COPYING*' -o -name 'NOTICE*' -o -ipath '*/licenses/*' \) \
				-exec cat {} + > "dist/$(DIST)/licenses/$$(echo "$$module" | tr / _).txt"; \
		done
	tar -C dist -czf dist/$(DIST).tar.gz $(DIST)
