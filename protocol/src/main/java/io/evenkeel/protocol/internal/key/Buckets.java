package io.evenkeel.protocol.internal.key;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** The buckets that keys hash to, and the homes that they start with. */
public final class Buckets {
  private static final int BITS = 12;

  /** How many buckets there are, and so the most tasks that an operator can have. */
  public static final int COUNT = 1 << BITS;

  /** Every routing that is sent or journalled is written as its difference from the first homes. */
  private static final Map<Integer, int[]> DEALT = new ConcurrentHashMap<>();

  private static final int MOST_REMEMBERED = 256;

  private Buckets() {}

  /** Takes the high bits, which leaves the low ones to hash tables within a bucket. */
  public static int of(long hash) {
    return (int) (hash >>> (Long.SIZE - BITS));
  }

  /**
   * Each bucket's first home. The hashing is consistent: one more task takes buckets from the
   * others and nothing else changes. It is also even to within one bucket, which a ring or jump
   * hash is not; their spread would make a uniform stream look skewed.
   */
  public static int[] homes(int tasks) {
    if (tasks < 1 || tasks > COUNT) {
      throw new IllegalArgumentException("tasks must be from 1 to " + COUNT + ", not " + tasks);
    }
    return tasks > MOST_REMEMBERED
        ? deal(tasks)
        : DEALT.computeIfAbsent(tasks, Buckets::deal).clone();
  }

  private static int[] deal(int tasks) {
    List<Deque<Integer>> owned = new ArrayList<>();
    owned.add(new ArrayDeque<>(IntStream.range(0, COUNT).boxed().toList()));
    PriorityQueue<Integer> fullest =
        new PriorityQueue<>(
            Comparator.<Integer>comparingInt(task -> -owned.get(task).size())
                .thenComparing(Comparator.naturalOrder()));
    int[] homes = new int[COUNT];
    for (int added = 1; added < tasks; added++) {
      fullest.add(added - 1);
      Deque<Integer> share = new ArrayDeque<>();
      while (share.size() < COUNT / (added + 1)) {
        int giver = fullest.remove();
        int bucket = owned.get(giver).removeLast();
        fullest.add(giver);
        share.add(bucket);
        homes[bucket] = added;
      }
      owned.add(share);
    }
    return homes;
  }
}
