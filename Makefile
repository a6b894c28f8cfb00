VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
ADDR ?= 127.0.0.1:8080
FUZZTIME ?= 2m
PLATFORMS = linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.release=$(VERSION)"

.PHONY: build demo test race fuzz bench dist clean

build:
	$(BUILD) -o bin/sbomsite ./cmd/sbomsite

demo: build
	bin/sbomsite build testdata/example/sboms --config testdata/example/sbomsite.toml --out bin/demo
	bin/sbomsite serve bin/demo --addr $(ADDR)

# go test hides skips, so the tests note them in a file, which is printed last.
test:
	@log=$$(mktemp); SBOMSITE_SKIP_LOG=$$log go test -count=1 -timeout 30m $(TESTFLAGS) ./...; status=$$?; \
	cat $$log; rm -f $$log; exit $$status

race:
	$(MAKE) test TESTFLAGS=-race

fuzz:
	for dir in ./site/internal/read ./site/internal/render; do \
		for target in $$(go test -list '^Fuzz' $$dir | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x $$dir || exit 1; \
		done; \
	done

bench: build
	go test -run '^$$' -bench SPDXJSON -cpu 1 ./site/internal/read
	go run ./internal/tooling/bench bin/sbomsite

dist:
	rm -rf dist
	for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; \
		GOOS=$$os GOARCH=$$arch $(BUILD) -o dist/sbomsite-$$os-$$arch$$(GOOS=$$os go env GOEXE) ./cmd/sbomsite || exit 1; \
	done
	cd dist && { sha256sum sbomsite-* 2>/dev/null || shasum -a 256 sbomsite-*; } > SHA256SUMS

clean:
	rm -rf bin dist
