#include "bandwidth.hpp"

template pyknos::bench::Gauge pyknos::bench::read_bandwidth<>();
