CARGO ?= cargo
RUN = $(CARGO) run --release --locked --

# The benchmark's peers are system libraries; it uses those that are installed.
PEERS = $(shell pkg-config --exists gmp 2>/dev/null && echo gmp) $(shell pkg-config --exists openssl 2>/dev/null && echo openssl)

.PHONY: sweep sweep-bfv quick test bench study test-slurm test-install test-arm

# The paper's 2,601 points, encrypted. It always recomputes.
sweep:
	$(RUN) sweeps/paper.toml --fresh

sweep-bfv:
	$(RUN) sweeps/paper-bfv.toml --fresh

quick:
	$(RUN) sweeps/quick.toml --fresh

test:
	$(CARGO) test --locked

# ONLY names sections: make bench ONLY="points phases"
bench:
	$(CARGO) bench --locked --bench speed --features "$(strip $(PEERS))" -- $(ONLY)

study:
	$(CARGO) test --locked --lib study -- --ignored --nocapture

test-slurm:
	$(CARGO) build --release --locked
	CFRIT_SWEEP="$(abspath $(or $(CARGO_TARGET_DIR),target))/release/cfrit-sweep" tests/slurm.sh

test-install:
	tests/install.sh

test-arm:
	tests/arm.sh
