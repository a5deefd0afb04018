//! What benchmarks, tests and fuzz targets need.
