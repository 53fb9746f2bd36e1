package io.evenkeel.protocol.internal.stats;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.stats.VectorGrouping.Identity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A task's report, and its memory of which keys stand behind each vector. Immutable. */
public final class TaskSummary {
  private static final int HEAVIEST = 128;

  /** Names get what the vectors and buckets may leave of this, which keeps a report in 64 KB. */
  private static final int REPORT_BYTES = 63_000;

  private static final int BASIS_BYTES = 200 + 5 * HEAVIEST;

  /** A key seen in one interval only is named if it brings this share of the task's load. */
  private static final double NOTABLE = 0.01;

  private static final double MANY_IN_BUCKET = 10;

  private final LoadReport report;
  private final Map<Identity, VectorMembers> members;

  private TaskSummary(LoadReport report, Map<Identity, VectorMembers> members) {
    this.report = report;
    this.members = members;
  }

  /** Summarises a sample, and keeps no reference to it. Degree 0 names every key. */
  public static TaskSummary of(KeySample sample, TaskActivity activity, int degree) {
    double[] costs = sample.settleCosts();
    BitSet unnamed = new BitSet();
    unnamed.set(0, degree == 0 ? 0 : sample.size);
    List<Integer> named =
        degree == 0
            ? IntStream.range(0, sample.size).boxed().toList()
            : pickNamed(sample, costs, unnamed);

    List<BucketLoad> buckets = sumBuckets(sample, costs, unnamed);
    TransientKeyLoad passing = takePassing(sample, costs, unnamed);
    Map<Identity, VectorMembers> members =
        unnamed.isEmpty() ? Map.of() : VectorGrouping.of(sample, costs, unnamed, degree);
    List<KeyVector> vectors = new ArrayList<>();
    int task = sample.task;
    members.forEach(
        (id, keys) ->
            vectors.add(new KeyVector(task, task, id.home(), id.cost(), id.state(), keys.size())));
    return new TaskSummary(
        new LoadReport(
            task,
            activity,
            sample.variance,
            named.stream().map(sample::load).toList(),
            List.copyOf(vectors),
            buckets,
            passing,
            basis(
                sample, degree == 0 ? named : named.subList(0, Math.min(HEAVIEST, named.size())))),
        members);
  }

  private static @Nullable ForecastBasis basis(KeySample sample, List<Integer> heaviest) {
    ForecastBasis basis = sample.basis;
    if (basis == null) {
      return null;
    }
    double all = IntStream.range(0, sample.size).mapToDouble(i -> sample.forecasts.jumps[i]).sum();
    return basis.withJumps(
        heaviest.stream().map(i -> sample.forecasts.jumps[i]).toList(),
        all - heaviest.stream().mapToDouble(i -> sample.forecasts.jumps[i]).sum());
  }

  public LoadReport report() {
    return report;
  }

  /**
   * Names the keys for those vectors of a plan that leave this task. It takes a key above its
   * vector's mean when the true cost sent so far is behind the planned, and one below it otherwise.
   *
   * @throws IllegalArgumentException if the plan was not made from this summary's report
   */
  public List<PlannedKey> name(List<KeyVector> moves) {
    // Heavy vectors go first, so that the light ones can make up for their errors.
    List<KeyVector> leaving =
        moves.stream()
            .filter(move -> move.task() == report.task() && move.next() != move.task())
            .sorted(Comparator.comparingDouble(KeyVector::cost).reversed())
            .toList();
    Map<Identity, VectorMembers.Draw> draws = new HashMap<>();
    List<PlannedKey> keys = new ArrayList<>();
    double behind = 0;
    Map<Integer, Double> behindByReceiver = new HashMap<>();
    for (KeyVector move : leaving) {
      VectorMembers alike = members.get(Identity.of(move));
      if (alike == null) {
        throw new IllegalArgumentException("this task did not report " + move);
      }
      VectorMembers.Draw draw =
          draws.computeIfAbsent(Identity.of(move), id -> alike.new Draw(id.cost()));
      double behindThere = behindByReceiver.getOrDefault(move.next(), 0.0);
      for (int i = 0; i < move.count(); i++) {
        PlannedKey key = draw.next(move, behind + behindThere >= 0);
        behind += move.cost() - key.cost();
        behindThere += move.cost() - key.cost();
        keys.add(key);
      }
      behindByReceiver.put(move.next(), behindThere);
    }
    return keys;
  }

  /** The heaviest keys and the table's entries, heavy ones first while their names fit. */
  private static List<Integer> pickNamed(KeySample sample, double[] costs, BitSet unnamed) {
    Comparator<Integer> lightestFirst =
        Comparator.<Integer>comparingDouble(sample::weight)
            .thenComparing(Comparator.reverseOrder());
    double notable = NOTABLE * Arrays.stream(costs, 0, sample.size).sum();
    PriorityQueue<Integer> heaviest = new PriorityQueue<>(lightestFirst);
    List<Integer> wanted = new ArrayList<>();
    BitSet buckets = new BitSet();
    for (int i = 0; i < sample.size; i++) {
      buckets.set(sample.buckets[i] % Buckets.COUNT);
      if (sample.inTable(i)) {
        wanted.add(i);
      } else if ((heaviest.size() < HEAVIEST
              || sample.weight(i) > sample.weight(heaviest.element()))
          && (!sample.passing.get(i) || costs[i] >= notable)) {
        heaviest.add(i);
        if (heaviest.size() > HEAVIEST) {
          heaviest.remove();
        }
      }
    }
    wanted.addAll(heaviest);
    wanted.sort(lightestFirst.reversed());
    int room =
        REPORT_BYTES
            - (sample.basis == null ? 0 : BASIS_BYTES)
            - VectorGrouping.MOST * PackedReport.BYTES_PER_VECTOR
            - buckets.cardinality() * PackedReport.BYTES_PER_BUCKET;
    List<Integer> named = new ArrayList<>();
    for (int index : wanted) {
      int bytes = sample.load(index).key().toBytes().length + PackedReport.BYTES_BESIDE_NAME;
      if (bytes <= room) {
        room -= bytes;
        named.add(index);
        unnamed.clear(index);
      }
    }
    return named;
  }

  private static List<BucketLoad> sumBuckets(KeySample sample, double[] costs, BitSet unnamed) {
    Map<Integer, double[]> sums = new HashMap<>();
    int bucket = KeySample.FIXED_HOME;
    double[] sum = {};
    double passing = 0;
    int passingKeys = 0;
    for (int i = unnamed.nextSetBit(0); i >= 0; i = unnamed.nextSetBit(i + 1)) {
      if (!sample.inTable(i) && sample.buckets[i] != KeySample.FIXED_HOME) {
        // A task samples bucket by bucket, so this is seldom.
        if (sample.buckets[i] != bucket) {
          bucket = sample.buckets[i];
          sum = sums.computeIfAbsent(bucket, first -> new double[3]);
        }
        sum[0] += costs[i];
        if (sample.passing.get(i)) {
          sum[2] += costs[i];
          passing += costs[i];
          passingKeys++;
        }
        sum[1] += sample.states[i];
      }
    }
    // Where many keys pass through each bucket, the next ones will fall into all buckets alike.
    double each = passing / Math.max(1, sums.size());
    double evened = passingKeys / (passingKeys + 1.0 + MANY_IN_BUCKET * sums.size());
    return sums.entrySet().stream()
        .sorted(Map.Entry.comparingByKey())
        .map(
            e ->
                new BucketLoad(
                    e.getKey(),
                    (float) (e.getValue()[0] + evened * (each - e.getValue()[2])),
                    (float) e.getValue()[1]))
        .toList();
  }

  private static TransientKeyLoad takePassing(KeySample sample, double[] costs, BitSet unnamed) {
    BitSet passing = (BitSet) sample.passing.clone();
    passing.and(unnamed);
    unnamed.andNot(passing);
    return new TransientKeyLoad(
        passing.cardinality(),
        passing.stream().mapToDouble(i -> costs[i]).sum(),
        passing.stream().mapToDouble(i -> sample.states[i]).sum(),
        0,
        0);
  }
}
