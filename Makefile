# BENCH chooses what `make bench` measures: make bench BENCH='code json lisp'
# FUZZ_SECONDS is how long each of the random tests runs under `make fuzz`.
FUZZ_SECONDS ?= 60
PREFIX ?= $(HOME)/.local
SCRIPTS = 'compiler/views/page/**/*.js' 'tests/browser/*.*js'

.PHONY: build test lint bench fuzz install test-install

build:
	cargo build --release

test:
	@missing=$$(tests/missing-packages.sh); [ -z "$$missing" ] || \
		{ echo "The tests need more programs. On Debian or Ubuntu: sudo apt-get install $$missing" >&2; exit 1; }
	cargo test

lint:
	cargo fmt --check
	cargo clippy --all-targets -- -D warnings
	npx --yes eslint@9.39.1 --config tests/browser/eslint.config.mjs $(SCRIPTS)
	npx --yes prettier@3.6.2 --print-width 120 --check $(SCRIPTS) 'compiler/views/**/*.css'

bench:
	cargo bench --bench bench -- $(BENCH)

fuzz:
	TACC_FUZZ_SECONDS=$(FUZZ_SECONDS) cargo test --test random --test fragments -- --nocapture
	TACC_FUZZ_SECONDS=$(FUZZ_SECONDS) cargo test --test suite damage:: -- --nocapture

install: build
	install -Dm755 target/release/tacc "$(DESTDIR)$(PREFIX)/bin/tacc"
	install -d "$(DESTDIR)$(PREFIX)/share/man/man1" "$(DESTDIR)$(PREFIX)/share/bash-completion/completions"
	target/release/tacc man > "$(DESTDIR)$(PREFIX)/share/man/man1/tacc.1"
	target/release/tacc completions bash > "$(DESTDIR)$(PREFIX)/share/bash-completion/completions/tacc"

test-install:
	tests/install.sh
