package io.evenkeel.planner.internal.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tasks' loads, with a tournament tree that knows the lowest without a scan of all tasks. */
public final class TaskLoads {
  private final double[] loads;
  private final boolean[] closed;

  /** Node i holds the winner of nodes 2i and 2i + 1; the second half holds the tasks. */
  private final int[] winners;

  public TaskLoads(double[] initial) {
    loads = initial.clone();
    closed = new boolean[loads.length];
    winners = new int[2 * loads.length];
    for (int node = winners.length - 1; node > 0; node--) {
      winners[node] = node >= loads.length ? node - loads.length : play(node);
    }
  }

  double of(int task) {
    return loads[task];
  }

  void add(int task, double cost) {
    loads[task] += cost;
    replay(task);
  }

  /** Keeps a task from being the least loaded while any other is open. */
  public void close(int task) {
    closed[task] = true;
    replay(task);
  }

  /** The first of equals. */
  public int leastLoaded() {
    return winners[1];
  }

  double highest() {
    return Arrays.stream(loads).max().orElseThrow();
  }

  /** Highest first. */
  public double[] ranked() {
    return Arrays.stream(loads).map(load -> -load).sorted().map(load -> -load).toArray();
  }

  /** Least loaded first. */
  public List<Integer> tasksByLoad() {
    return IntStream.range(0, loads.length)
        .boxed()
        .sorted(Comparator.comparingDouble(task -> loads[task]))
        .toList();
  }

  /**
   * The open tasks, least loaded first, each found only when it is asked for. No load may change
   * meanwhile.
   */
  public Iterable<Integer> ascending() {
    return () -> {
      PriorityQueue<Integer> nodes =
          new PriorityQueue<>(
              Comparator.<Integer, Boolean>comparing(node -> closed[winners[node]])
                  .thenComparingDouble(node -> loads[winners[node]])
                  .thenComparingInt(node -> winners[node]));
      nodes.add(1);
      return Stream.generate(() -> pollWinner(nodes))
          .limit(loads.length)
          .takeWhile(task -> !closed[task])
          .iterator();
    };
  }

  /** Takes the best subtree's winner, and leaves the subtrees that it beat. */
  private int pollWinner(PriorityQueue<Integer> nodes) {
    int root = nodes.remove();
    for (int node = winners[root] + loads.length; node > root; node /= 2) {
      nodes.add(node ^ 1);
    }
    return winners[root];
  }

  private void replay(int task) {
    for (int node = (task + loads.length) / 2; node > 0; node /= 2) {
      winners[node] = play(node);
    }
  }

  private int play(int node) {
    int first = Math.min(winners[2 * node], winners[2 * node + 1]);
    int second = Math.max(winners[2 * node], winners[2 * node + 1]);
    boolean secondWins =
        closed[first] == closed[second] ? loads[second] < loads[first] : closed[first];
    return secondWins ? second : first;
  }
}
