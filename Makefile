# A small front to CMake.

BUILD ?= build
LINT_BUILD ?= build-lint
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=

PREFIX ?= /usr/local

.PHONY: all demo test test-clients lint sanitize sanitize-threads install deb clean

all:
	@cmake -S . -B $(BUILD) $(CMAKE_FLAGS) --log-level=WARNING
	@cmake --build $(BUILD) --parallel $(JOBS) -- --no-print-directory

demo:
	@scripts/install-packages build
	@$(MAKE) --no-print-directory all
	@scripts/run-examples $(BUILD)/conifer

test:
	@scripts/install-packages build test deb
	@$(MAKE) --no-print-directory all CMAKE_FLAGS="-DCONIFER_TESTS=ON $(CMAKE_FLAGS)"
	@ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure

# Why3, Boogie, Dafny and pySMT with Conifer behind them. They are large, so `test` leaves them out.
test-clients:
	@scripts/install-packages build clients
	@scripts/install-pysmt
	@$(MAKE) --no-print-directory all
	@CONIFER=$(abspath $(BUILD))/conifer PYTHONPATH=tests \
		/usr/bin/python3 -B -m unittest discover -s tests/clients

# The tests again, under ASan and UBSan.
sanitize:
	@CONIFER_PROGRAMS=$${CONIFER_PROGRAMS:-0:20} $(MAKE) --no-print-directory test BUILD=build-sanitize \
		CMAKE_FLAGS="-DCONIFER_SANITIZE=ON -DCMAKE_BUILD_TYPE=Debug"

# The examples on four threads, under ThreadSanitizer.
sanitize-threads:
	@scripts/install-packages build
	@cmake -S . -B build-threads -DCMAKE_C_FLAGS="-O1 -g -fsanitize=thread" -DCMAKE_BUILD_TYPE=None \
		-DCMAKE_EXE_LINKER_FLAGS=-fsanitize=thread --log-level=WARNING
	@cmake --build build-threads --parallel $(JOBS) --target conifer -- --no-print-directory
	@for file in examples/*.smt2 bench/hard/*.smt2; do \
		setarch -R build-threads/conifer --threads=4 --time-limit=2 $$file >/dev/null || exit; done

lint:
	@scripts/install-packages build test lint
	@$(MAKE) --no-print-directory all BUILD=$(LINT_BUILD) \
		CMAKE_FLAGS="-DCONIFER_TESTS=ON -DCONIFER_STRICT=ON"
	@scripts/lint $(LINT_BUILD)

# DESTDIR is honoured too.
install: all
	@cmake --install $(BUILD) --prefix $(PREFIX)
	@if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig; fi

deb:
	@scripts/install-packages build deb
	@$(MAKE) --no-print-directory all
	@cd $(BUILD) && cpack

clean:
	rm -rf $(BUILD) build-sanitize build-threads build-lint build-fuzz
