package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.scenario.ScenarioCue;
import java.util.SplittableRandom;

/** A fault that is in force for a while, and strikes some of the things that pass. */
final class ActiveFault {
  private final SimContext stage;
  private final SplittableRandom random;
  private final ScenarioCue cue;
  private final long since;
  private final long until;
  private int left;

  ActiveFault(SimContext stage, SplittableRandom random, ScenarioCue cue) {
    this.stage = stage;
    this.random = random;
    this.cue = cue;
    long span = cue.extent().forMillis();
    this.until = span > 0 ? stage.clock().now() + span : stage.setup().durationMillis();
    this.since = stage.clock().now();
    this.left = cue.extent().times();
  }

  /** Whether it strikes this one. If so, that is counted. */
  boolean strikes() {
    if (left == 0 || stage.clock().now() >= until || random.nextDouble() >= cue.extent().chance()) {
      return false;
    }
    left--;
    stage.counts().add(cue.action());
    return true;
  }

  /** How much of the time so far it has been in force, leaving out all before this moment. */
  long millisAfter(long moment) {
    return Math.max(0, Math.min(until, stage.clock().now()) - Math.max(since, moment));
  }

  long until() {
    return until;
  }

  /** Any time up to the cue's {@code by}. */
  long someMillis() {
    return 1 + random.nextLong(cue.byMillis());
  }
}
