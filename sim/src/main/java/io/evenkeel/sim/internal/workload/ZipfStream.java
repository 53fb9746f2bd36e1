package io.evenkeel.sim.internal.workload;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.RejectionInversionZipfSampler;
import org.jspecify.annotations.Nullable;

/** An endless, seeded sequence of keys, for one thread. */
public final class ZipfStream {
  private final ZipfWorkload workload;
  private final DiscreteSampler ranks;
  private int phase;
  private int @Nullable [] keyAtRank;

  ZipfStream(ZipfWorkload workload, ZipfSpec spec, UniformRandomProvider random) {
    this.workload = workload;
    this.ranks = RejectionInversionZipfSampler.of(random, spec.keys(), spec.skew());
  }

  /** Draws a key from a phase's distribution. */
  public String next(int phase) {
    if (keyAtRank == null || phase != this.phase) {
      this.keyAtRank = workload.phase(phase).keyAtRank;
      this.phase = phase;
    }
    return ZipfWorkload.name(keyAtRank[ranks.sample() - 1]);
  }
}
