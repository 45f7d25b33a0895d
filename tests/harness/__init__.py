"""The real parts, for tests and benchmarks: the binary, Mosquitto and the simulator."""
