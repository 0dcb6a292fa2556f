CARGO ?= cargo
RUN = $(CARGO) run --release --locked --

# The benchmark's peers are system libraries; it uses those that are installed.
PEERS = $(shell pkg-config --exists gmp 2>/dev/null && echo gmp) $(shell pkg-config --exists openssl 2>/dev/null && echo openssl)

TARGET = $(abspath $(or $(CARGO_TARGET_DIR),target))
# A Python environment for the tests of the page and the package. Nothing else needs Python.
TOOLS = $(TARGET)/tools

.PHONY: sweep sweep-bfv boundary scan quick test bench study fuzz test-slurm test-install test-arm test-windows test-page test-python lint-scripts

# The paper's 2,601 points, encrypted. It always recomputes, and writes the committed files again byte for byte.
sweep:
	$(RUN) sweeps/paper.toml --fresh --keep-timings

sweep-bfv:
	$(RUN) sweeps/paper-bfv.toml --fresh --keep-timings

boundary:
	$(RUN) boundary sweeps/paper.toml

scan:
	$(RUN) scan sweeps/tolerance.toml --keep-timings
	$(RUN) scan sweeps/noisy.toml --share 0.95 --keep-timings
	$(RUN) scan sweeps/orders/*.toml --group ffdhe3072 --keep-timings

quick:
	$(RUN) sweeps/quick.toml --fresh

test:
	$(CARGO) test --locked

# ONLY names sections: make bench ONLY="points phases"
bench:
	$(CARGO) bench --locked --bench speed --features "$(strip $(PEERS))" -- $(ONLY)

study:
	$(CARGO) test --locked --lib --test cli study -- --ignored --nocapture

# Ten minutes for each parser that we wrote, under a memory cap: make fuzz PARSERS=tables DURATION=60
PARSERS = arrays tables mathematics jobs
DURATION = 600
fuzz:
	$(CARGO) fuzz --version || $(CARGO) install cargo-fuzz
	cp Cargo.lock fuzz/
	for parser in $(PARSERS); do fuzz/run.sh $$parser $(DURATION) || exit; done

test-slurm:
	$(CARGO) build --release --locked
	CFRIT_SWEEP="$(TARGET)/release/cfrit-sweep" tests/slurm.sh

test-install:
	tests/install.sh

test-arm:
	tests/arm.sh

test-windows:
	tests/windows.sh

$(TOOLS)/ready: tests/requirements.txt
	python3 -m venv "$(TOOLS)"
	"$(TOOLS)/bin/pip" install --quiet --requirement $<
	touch "$@"

test-page: $(TOOLS)/ready
	$(CARGO) test --locked --no-run --test cli
	CFRIT_SWEEP="$(TARGET)/debug/cfrit-sweep" SCREENSHOTS="$(TARGET)/screenshots" \
		"$(TOOLS)/bin/python" -B -m pytest --quiet tests/page.py

test-python: $(TOOLS)/ready
	TOOLS="$(TOOLS)" tests/python.sh

# In the page they are one script.
PAGE_SCRIPTS = $(wildcard src/plot/page/*.js)
lint-scripts: $(TOOLS)/ready
	"$(TOOLS)/bin/ruff" check --no-cache .
	"$(TOOLS)/bin/ruff" format --no-cache --check python tests benches
	"$(TOOLS)/bin/mypy" --strict python/cfrit_sweep benches/*.py
	"$(TOOLS)/bin/mypy" --strict --platform win32 python/cfrit_sweep
	"$(TOOLS)/bin/shellcheck" .ci/run slurm/* tests/*.sh fuzz/run.sh
	cat $(PAGE_SCRIPTS) | NODE_PATH=/usr/share/nodejs eslint --format unix --no-eslintrc --config .ci/eslint.json --stdin
	tsc --allowJs --checkJs --strict --noEmit --target es2020 .ci/plotly.d.ts $(PAGE_SCRIPTS)
