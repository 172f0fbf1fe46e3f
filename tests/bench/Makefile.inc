EXTRA_DIST += tests/bench/fidelity.py tests/bench/ns3_pairs.cc tests/bench/ns3_reference.csv \
	tests/bench/speed.py tests/bench/workloads.py

# Only these targets need a C++ compiler and ns-3, so configure looks for neither. Debian's
# pkg-config files for ns-3 do not work.
NS3_CXX = g++
NS3_LIBS = -lns3-lr-wpan -lns3-spectrum -lns3-propagation -lns3-mobility -lns3-network -lns3-core
ns3_pairs: $(top_srcdir)/tests/bench/ns3_pairs.cc
	$(AM_V_GEN)$(NS3_CXX) -std=c++17 -O2 -o $@ $< $(NS3_LIBS) || \
		{ echo "the benchmark needs: apt-get install g++ libns3-dev time" >&2; exit 1; }
CLEANFILES += ns3_pairs

.PHONY: bench fidelity
bench: all ns3_pairs
	python3 -B $(top_srcdir)/tests/bench/speed.py ./xbeesim ./ns3_pairs $(PARTS)
fidelity: all
	python3 -B $(top_srcdir)/tests/bench/fidelity.py ./xbeesim
