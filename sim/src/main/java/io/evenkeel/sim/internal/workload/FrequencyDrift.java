package io.evenkeel.sim.internal.workload;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The paper's fluctuation: keys of different tasks swap frequencies until one task's load has
 * changed by f times the mean.
 *
 * <p>Swaps at random cancel out, and with many keys would never reach f = 1. So each phase picks a
 * task and swaps only in ways that move its load in one direction.
 */
final class FrequencyDrift {
  /** Random swaps stop short of this multiple of f, so that a small f means a small change. */
  private static final double OVERSHOOT = 1.05;

  /** As a share of all load. Less than this is rounding. */
  private static final double NOTHING = 1e-9;

  private final ZipfSpec spec;
  private final int tasks;
  private final int[] taskOfKey;
  private final int[] keysOnTask;

  /** The share of the load in the ranks before each. */
  private final double[] shareBefore;

  /** A task that is to gain or lose load, and the most that swaps can change it by. */
  private record Shift(int task, boolean gains, double most) {}

  FrequencyDrift(ZipfSpec spec, int tasks) {
    this.spec = spec;
    this.tasks = tasks;
    this.taskOfKey = new int[spec.keys()];
    this.keysOnTask = new int[tasks];
    this.shareBefore = new double[spec.keys() + 1];
    Routing hash = Routing.initial(tasks);
    for (int key = 0; key < spec.keys(); key++) {
      taskOfKey[key] = hash.taskOf(Key.of(ZipfWorkload.name(key)));
      keysOnTask[taskOfKey[key]]++;
      shareBefore[key + 1] = shareBefore[key] + StrictMath.pow(key + 1.0, -spec.skew());
    }
    double total = shareBefore[spec.keys()];
    Arrays.setAll(shareBefore, rank -> shareBefore[rank] / total);
  }

  /** Turns the ranks of the phase before into this phase's, and gives the f that it reached. */
  double enter(int phase, int[] keyAtRank) {
    UniformRandomProvider random = SeededRandoms.ofPhase(spec, phase);
    double goal = spec.fluctuation() / tasks;
    Shift shift = choose(keyAtRank, goal, random);
    if (shift.most() < NOTHING) {
      return 0;
    }
    double moved = swapAtRandom(keyAtRank, shift, goal, random);
    return (moved + swapExtremes(keyAtRank, shift, goal - moved)) * tasks;
  }

  /** Any task that can gain enough; failing that, whichever can change most. */
  private Shift choose(int[] keyAtRank, double goal, UniformRandomProvider random) {
    double[] loads = new double[tasks];
    for (int rank = 0; rank < keyAtRank.length; rank++) {
      loads[taskOfKey[keyAtRank[rank]]] += share(rank);
    }
    List<Shift> shifts = new ArrayList<>();
    for (int task = 0; task < tasks; task++) {
      double heaviest = shareBefore[keysOnTask[task]];
      double lightest = 1 - shareBefore[keyAtRank.length - keysOnTask[task]];
      shifts.add(new Shift(task, true, heaviest - loads[task]));
      shifts.add(new Shift(task, false, loads[task] - lightest));
    }
    List<Shift> enough = shifts.stream().filter(s -> s.gains() && s.most() >= goal).toList();
    return enough.isEmpty()
        ? Collections.max(shifts, Comparator.comparingDouble(Shift::most))
        : enough.get(random.nextInt(enough.size()));
  }

  /** Offers about every other rank, heaviest first, to a random key on the receiving side. */
  private double swapAtRandom(
      int[] keyAtRank, Shift shift, double goal, UniformRandomProvider random) {
    int[] receivers =
        IntStream.range(0, keyAtRank.length)
            .filter(rank -> receives(keyAtRank[rank], shift))
            .toArray();
    int left = receivers.length;
    double moved = 0;
    for (int heavy = 0; heavy < keyAtRank.length && left > 0 && moved < goal; heavy++) {
      int pick = random.nextInt(left);
      int light = receivers[pick];
      if (light > heavy && !receives(keyAtRank[heavy], shift) && random.nextBoolean()) {
        double change = share(heavy) - share(light);
        if (moved + change <= goal * OVERSHOOT) {
          swap(keyAtRank, heavy, light);
          receivers[pick] = receivers[--left];
          moved += change;
        }
      }
    }
    return moved;
  }

  /** Swaps heaviest for lightest, which in one pass reaches the goal or the most there is. */
  private double swapExtremes(int[] keyAtRank, Shift shift, double goal) {
    double moved = 0;
    int heavy = 0;
    int light = keyAtRank.length - 1;
    while (heavy < light && moved < goal) {
      if (receives(keyAtRank[heavy], shift)) {
        heavy++;
      } else if (!receives(keyAtRank[light], shift)) {
        light--;
      } else {
        swap(keyAtRank, heavy, light);
        moved += share(heavy) - share(light);
      }
    }
    return moved;
  }

  private boolean receives(int key, Shift shift) {
    return (taskOfKey[key] == shift.task()) == shift.gains();
  }

  private double share(int rank) {
    return shareBefore[rank + 1] - shareBefore[rank];
  }

  private static void swap(int[] keyAtRank, int one, int other) {
    int key = keyAtRank[one];
    keyAtRank[one] = keyAtRank[other];
    keyAtRank[other] = key;
  }
}
