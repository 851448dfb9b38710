//! Cases: generating, shrinking and saving them.
