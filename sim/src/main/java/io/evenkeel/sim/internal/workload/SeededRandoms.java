package io.evenkeel.sim.internal.workload;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;

/** An independent generator for each stream and each phase, all from the spec's one seed. */
final class SeededRandoms {
  private SeededRandoms() {}

  static UniformRandomProvider ofStream(ZipfSpec spec, int stream) {
    return derive(spec.seed(), 2L * stream);
  }

  static UniformRandomProvider ofPhase(ZipfSpec spec, int phase) {
    return derive(spec.seed(), 2L * phase + 1);
  }

  private static UniformRandomProvider derive(long seed, long purpose) {
    long mixed = RandomSource.SPLIT_MIX_64.create(seed).nextLong();
    return RandomSource.XO_SHI_RO_256_PP.create(mixed ^ purpose);
  }
}
