# Every target sets up what it needs: the environment in .venv and the system libraries.

PYTHON ?= python3
VENV ?= .venv
# Groups in scripts/system-libraries.sh. `make demo LIBRARIES=` skips the check.
LIBRARIES ?= opengl
WORKERS ?= 2
# For `make lowest`: its own environment, and what to give pytest.
LOWEST ?= .venv-lowest
TESTS ?=
# For `make slice`: models, or STL and 3MF files.
KITS ?=

BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
INSTALLED := $(VENV)/.installed
VALIDATOR_VERSION := 2.0.0-dev.3.10
BIOME_VERSION := 2.6.11
NODE_TOOLS := node_modules/.installed-$(VALIDATOR_VERSION)-$(BIOME_VERSION)
PIP_INSTALL := -m pip install --disable-pip-version-check --quiet
CHECK_PYTHON := $(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit(\
	"sim3d needs Python 3.11 or newer. Name one, as in: make demo PYTHON=python3.12")'
# Not every pinned version has a wheel for every system. There pip takes the newest that has one.
install = $(BIN)/python $(PIP_INSTALL) --only-binary :all: --constraint constraints.txt -e '$(1)' \
	|| { echo "The pinned versions do not install here. Trying the newest that do."; \
	$(BIN)/python $(PIP_INSTALL) --prefer-binary -e '$(1)'; }

.PHONY: help demo view test thorough slice lowest lint references gallery bench constraints setup libraries validator

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "make %-12s %s\n", $$1, $$2 }' Makefile

demo: libraries $(RUNNABLE) ## Render the swinging pin to An_Joint.avi
	$(BIN)/sim3d render swinging-pin -o An_Joint.avi

view: LIBRARIES += window
view: libraries $(RUNNABLE) ## Open the window
	$(BIN)/sim3d view

test thorough lowest bench gallery: LIBRARIES += window xvfb

test thorough lowest: LIBRARIES += node browser
test: setup $(NODE_TOOLS) ## Run the tests
	$(BIN)/python -m compileall -q sim3d
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n $(WORKERS) --dist worksteal

thorough: setup ## Run the slow tests: every export of every machine, read back
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n $(WORKERS) --dist worksteal -m thorough

slice: LIBRARIES = slicer
slice: libraries $(RUNNABLE) ## Slice three kits, or those in KITS, with PrusaSlicer
	$(BIN)/python -m scripts.slice_kits $(KITS)

# Run it with the oldest supported Python, for which the old versions have wheels.
lowest: libraries $(NODE_TOOLS) $(LOWEST)/.installed ## Test at the lower bounds in pyproject.toml
	$(LOWEST)/bin/python -m pytest -n $(WORKERS) $(TESTS)

$(LOWEST)/.installed: pyproject.toml
	@$(CHECK_PYTHON)
	test -x $(LOWEST)/bin/pip || $(PYTHON) -m venv $(LOWEST)
	$(PYTHON) scripts/lowest_versions.py > $(LOWEST)/pins
	$(LOWEST)/bin/python $(PIP_INSTALL) --constraint $(LOWEST)/pins -e '.[dev]'
	@touch $@

lint: $(INSTALLED) $(NODE_TOOLS) ## Check style, formatting and types
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	node_modules/.bin/biome ci --error-on-warnings

references: setup ## Renew the reference screenshots, and the gallery page that shows them
	$(BIN)/python -m pytest --reset_image_cache -m screenshot
	$(BIN)/python -m scripts.gallery_page

gallery: setup ## Write renders/ and meshes/
	$(BIN)/sim3d batch renders/gallery.toml
	$(BIN)/python -m scripts.screenshot
	$(BIN)/python -m scripts.finder_screenshot
	$(BIN)/python -m scripts.drawing_film

bench: setup ## Measure speed and memory against peers (about half an hour)
	$(BIN)/python $(PIP_INSTALL) --constraint constraints.txt --editable '.[dev,bench]'
	$(BIN)/python -m benchmarks

# Run it with the oldest supported Python: what installs there also installs on the newer ones.
constraints: ## Pin the newest versions of the dependencies in constraints.txt
	@$(CHECK_PYTHON)
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	$(PYTHON) -m venv "$$scratch"; \
	"$$scratch/bin/python" $(PIP_INSTALL) --editable '.[dev,bench]'; \
	echo '# The versions that the tests pass with. Renew them with `make constraints`.' \
		> "$$scratch/pins"; \
	"$$scratch/bin/python" -m pip freeze --exclude-editable >> "$$scratch/pins"; \
	mv "$$scratch/pins" constraints.txt

setup: libraries $(INSTALLED) ## Only install

validator: $(NODE_TOOLS) ## Only install the Khronos glTF validator and the web page's linter

# Both at once, since npm removes whatever it is not asked for.
$(NODE_TOOLS):
	@sh scripts/system-libraries.sh $(if $(LIBRARIES),node)
	npm install --prefix . --no-save --no-package-lock --ignore-scripts --no-audit --no-fund \
		gltf-validator@$(VALIDATOR_VERSION) @biomejs/biome@$(BIOME_VERSION)
	@touch $@

libraries:
	@sh scripts/system-libraries.sh $(LIBRARIES)

$(RUNNABLE): pyproject.toml constraints.txt
	@test -x $(BIN)/pip || $(CHECK_PYTHON)
	@echo "Installing sim3d and its dependencies into $(VENV). The first time takes a minute or two."
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@$(call install,.)
	@touch $@

# The tests' tools come apart from sim3d, which also runs on systems that some of them do not.
$(INSTALLED): $(RUNNABLE)
	@$(call install,.[dev])
	@touch $@
