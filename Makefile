PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test coverage test-parts lint benchmark evaluate refit

demo: .venv/installed
	$(BIN)/nop-monitor demo

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# The code that decides stages, warnings, alerts, expiry and access, by its quick tests alone.
RULES := maturity/concentration maturity/core_loss maturity/dormancy maturity/evidence maturity/shift \
	maturity/stages maturity/tenure maturity/trend maturity/verdict maturity/warnings maturity/window_evidence \
	service/access service/alerts service/closing service/delivery service/planning service/review
RULE_TESTS := maturity/detectors maturity/dormancy maturity/evidence maturity/shift maturity/standing \
	maturity/verdict maturity/window_evidence \
	service/access service/closing service/dispatcher service/planning service/review

coverage: .venv/installed-dev
	$(BIN)/coverage run --module pytest --quiet $(patsubst %,tests/%.py,$(subst /,/test_,$(RULE_TESTS)))
	$(BIN)/coverage report --fail-under 95 $(patsubst %,monitor/%.py,$(subst /,/_,$(RULES)))

test-parts: .venv/synapse/installed .venv/github/installed

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks

evaluate: .venv/installed-dev
	$(BIN)/python -m benchmarks.evaluation

refit: .venv/installed-dev
	$(BIN)/python -m benchmarks.evaluation.refit

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --editable '.[dev]'
	touch $@ .venv/installed

# Synapse is under the AGPL. It has an environment of its own, and the tests start it as a separate process.
.venv/synapse/installed: | .venv/installed-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(@D)
	$(BIN)/uv pip install --quiet --python $(@D) matrix-synapse==1.163.2
	touch $@

# GitHub's own OpenAPI description and GraphQL schema.
.venv/github/installed: | $(BIN)/pip
	mkdir -p $(@D)
	cd $(@D) && npm pack --silent @octokit/openapi@24.0.0 @octokit/graphql-schema@16.0.0 >/dev/null \
		&& tar --extract --strip-components 2 --file octokit-openapi-*.tgz package/generated/api.github.com.json \
		&& tar --extract --strip-components 1 --file octokit-graphql-schema-*.tgz package/schema.graphql \
		&& rm *.tgz
	touch $@
