# The npm package and the web demo. The root Makefile includes this file.

WEB_BIN := node_modules/.bin
WEB_NODE_MODULES := node_modules/.package-lock.json
WASM_PACKAGE := bindings-wasm/pkg/api.d.ts
WASM_SOURCES := Cargo.toml Cargo.lock core/Cargo.toml bindings-wasm/Cargo.toml bindings-wasm/build \
	$(shell find core/src bindings-wasm/src bindings-wasm/packager bindings-wasm/package -type f)

.PHONY: wasm web-build web web-lint web-test web-bench web-images web-chromium

$(WASM_PACKAGE): $(WASM_SOURCES)
	bindings-wasm/build

$(WEB_NODE_MODULES): package-lock.json
	@echo "Installing the page's npm packages into node_modules"
	npm ci

wasm: $(WASM_PACKAGE)

web-build: wasm $(WEB_NODE_MODULES)
	$(WEB_BIN)/vite build web-demo

web: web-build
	$(WEB_BIN)/vite preview web-demo

web-lint: wasm $(WEB_NODE_MODULES)
	$(WEB_BIN)/biome ci --error-on-warnings
	$(WEB_BIN)/tsc --project web-demo

web-chromium:
	@node web-demo/tests/find-chromium.js || scripts/require-packages chromium

web-test: web-build web-chromium
	node --test --test-reporter=spec bindings-wasm/tests/*.test.js web-demo/tests/*.test.js

web-bench: web-build web-chromium
	node web-demo/bench/page.js
	node bindings-wasm/bench/module.js $(if $(CAPTURE),"$(CAPTURE)")

web-images: web-build web-chromium
	node web-demo/tests/images.js
