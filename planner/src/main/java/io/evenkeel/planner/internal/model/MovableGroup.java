package io.evenkeel.planner.internal.model;

import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.KeyVector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Alike units that a plan can move: one named key, the keys of a vector, or one bucket. Cost and
 * state are per unit. Lots compare by identity, and {@link #id} breaks every tie.
 */
public final class MovableGroup {
  public final int id;
  public final int task;
  public final int home;
  public final int bucket;
  public final double cost;
  public final double state;
  public final int count;

  /** Present for a named key. */
  public final @Nullable KeyLoad named;

  /** Present for a vector: as it was reported, by which its task knows it. */
  final @Nullable KeyVector vector;

  /** Present for a bucket: the named keys at home in it that stay behind when it moves. */
  public final @Nullable List<MovableGroup> pinned;

  public MovableGroup(int id, int task, KeyLoad key, double cost) {
    this.id = id;
    this.task = task;
    home = key.home();
    bucket = key.bucket();
    this.cost = cost;
    state = key.state();
    count = 1;
    named = key;
    vector = null;
    pinned = null;
  }

  public MovableGroup(int id, KeyVector vector, double cost) {
    this.vector = vector;
    this.id = id;
    task = vector.task();
    home = vector.home();
    bucket = KeySample.FIXED_HOME;
    this.cost = cost;
    state = vector.state();
    count = vector.count();
    named = null;
    pinned = null;
  }

  public MovableGroup(
      int id, int task, int bucket, double cost, double state, List<MovableGroup> pinned) {
    this.id = id;
    this.task = task;
    this.bucket = bucket;
    this.cost = cost;
    this.state = state;
    this.pinned = pinned;
    home = task;
    count = 1;
    named = null;
    vector = null;
  }

  public boolean inTable() {
    return task != home;
  }

  /** Whether this is a table entry for a key that no longer exists. */
  boolean gone() {
    return inTable() && cost == 0 && state == 0;
  }
}
