package io.evenkeel.bench.internal.paper;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.sim.internal.snapshot.KeySnapshot;
import io.evenkeel.sim.internal.snapshot.PlanScore;
import io.evenkeel.sim.internal.snapshot.ReplannedSnapshot;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import io.evenkeel.sim.internal.workload.ZipfWorkload;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.IntStream;

/** A drifting stream that is planned for after each interval, each plan starting from the last. */
final class RepeatedPlanning {
  private final ParameterPoint scene;
  private final ZipfWorkload workload;
  private final double[] costOfRank;
  private final String[] names;
  private final int[] buckets;
  private final int[] homes;
  private final int[] owners;
  private final double[] states;
  private final Deque<double[]> window = new ArrayDeque<>();

  private int phase;

  /** Fills the window, and makes the plan from the plain hash, which is unlike all later ones. */
  RepeatedPlanning(ParameterPoint scene) {
    this.scene = scene;
    ZipfSpec spec =
        new ZipfSpec(
            scene.keys(), ParameterPoint.SKEW, scene.fluctuation(), Duration.ofSeconds(1), 1);
    workload = new ZipfWorkload(spec, scene.tasks());
    costOfRank = scene.costs();
    names =
        IntStream.range(0, scene.keys()).mapToObj(i -> workload.keyAt(0, i)).toArray(String[]::new);
    buckets = Arrays.stream(names).mapToInt(name -> Key.of(name).bucket()).toArray();
    int[] homeOfBucket = Buckets.homes(scene.tasks());
    homes = Arrays.stream(buckets).map(bucket -> homeOfBucket[bucket]).toArray();
    owners = homes.clone();
    states = new double[scene.keys()];
    while (window.size() < scene.window() - 1) {
      advance();
    }
    next();
  }

  /** Plays one more interval, and judges the plan for it on true costs. */
  PlanScore next() {
    double[] costs = advance();
    KeySnapshot snapshot = new KeySnapshot(scene.tasks());
    for (int key = 0; key < names.length; key++) {
      snapshot.add(names[key], costs[key], states[key], owners[key], homes[key], buckets[key]);
    }
    ReplannedSnapshot plan = new ReplannedSnapshot(snapshot, scene.plan());
    Arrays.setAll(owners, plan::taskOf);
    Arrays.setAll(homes, plan::homeOf);
    return plan.score();
  }

  private double[] advance() {
    double[] costs = new double[names.length];
    for (int rank = 0; rank < costs.length; rank++) {
      String name = workload.keyAt(phase, rank);
      costs[Integer.parseInt(name, 1, name.length(), 10) - 1] = costOfRank[rank];
    }
    phase++;
    window.add(costs);
    double[] leaving = window.size() > scene.window() ? window.remove() : new double[costs.length];
    Arrays.setAll(states, key -> states[key] + costs[key] - leaving[key]);
    return costs;
  }
}
