"""Everything that takes its critical values from blocks of the sample."""
