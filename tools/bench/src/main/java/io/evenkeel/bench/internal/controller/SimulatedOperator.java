package io.evenkeel.bench.internal.controller;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskGauges;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import io.evenkeel.protocol.internal.worker.CoordinatorFollower;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An operator in one worker, as a controller sees it: real reports of keys with Zipf costs, and the
 * real follower. It has no tuples, and a migration's state arrives without being sent.
 */
public class SimulatedOperator implements CoordinatorFollower.Local {
  private static final int STATE_BYTES = 64;
  private static final int HOTTEST_COST = 1000;
  private static final int DRIFTING_RANKS = 100;

  private final OperatorSpec spec;
  private final List<Key> byRank;
  private final double skew;
  private final SimulatedLink link;
  private final CoordinatorFollower follower;
  private final List<TaskSummary> summaries = new ArrayList<>();

  private final Map<Integer, Long> applied = new HashMap<>();
  private @Nullable Routing routing;
  private @Nullable Routing summarised;
  private long interval;
  private long reports;

  /** The keys go from the hottest to the coldest. */
  public SimulatedOperator(OperatorSpec spec, List<Key> keys, double skew, SimulatedLink link) {
    this.spec = spec;
    this.byRank = new ArrayList<>(keys);
    this.skew = skew;
    this.link = link;
    WorkerRoles all = new WorkerRoles(numbers(spec.senders()), numbers(spec.tasks()), false);
    this.follower = new CoordinatorFollower(spec, all, this, link::send);
  }

  public static List<Key> keys(int count) {
    return IntStream.range(0, count).mapToObj(rank -> Key.of("key-" + rank)).toList();
  }

  public void connect() {
    link.open(
        spec.id().address(),
        directive -> {
          synchronized (this) {
            follower.onDirective(directive);
          }
        });
  }

  /** Sends a heartbeat, and the reports if an interval has ended. Due twice a second or more. */
  public synchronized void tick() {
    follower.heartbeat();
    long ended = System.currentTimeMillis() / spec.settings().intervalMillis() - 1;
    Routing current = routing;
    if (current == null || ended == interval) {
      return;
    }
    interval = ended;
    if (!current.equals(summarised)) {
      summarise(current);
    }
    List<ToCoordinator> round = new ArrayList<>();
    for (TaskSummary summary : summaries) {
      LoadReport.Form last = summary.report().form();
      TaskActivity was = last.activity();
      TaskActivity now = new TaskActivity(interval, was.tuples(), was.load(), was.busy());
      LoadReport.Form next =
          new LoadReport.Form(
              last.task(), now, last.variance(), last.passing(), last.lists(), last.basis());
      long total = applied.merge(last.task(), was.tuples(), Long::sum);
      round.add(
          new ToCoordinator.Reported(
              current.epoch(), LoadReport.of(next), 0, new TaskGauges(total, 0, 0, 0L)));
    }
    link.sendTogether(round);
    reports += round.size();
  }

  /** Other keys become the hot ones. */
  public synchronized void drift(Random random) {
    Collections.shuffle(byRank.subList(0, Math.min(DRIFTING_RANKS, byRank.size())), random);
    summarised = null;
  }

  public synchronized long reports() {
    return reports;
  }

  @Override
  public void toSender(int sender, Instruction instruction) {
    if (instruction instanceof Instruction.Settle settle) {
      routing = settle.routing();
    }
  }

  @Override
  public void toTask(int task, Instruction instruction) {
    if (instruction instanceof NameKeys request && task < summaries.size()) {
      link.send(new ToCoordinator.Named(request.request(), task, name(request)));
    } else if (instruction instanceof Instruction.Begin begin && gains(task, begin)) {
      link.send(new ToCoordinator.Copied(begin.batch().attempt(), task));
    } else if (instruction instanceof Instruction.Pause pause) {
      finish(task, pause.begin());
    }
  }

  private void finish(int task, Instruction.Begin begin) {
    Attempt attempt = begin.batch().attempt();
    if (begin.transfers().containsKey(task)) {
      link.send(new ToCoordinator.Frozen(attempt, task));
    }
    if (gains(task, begin)) {
      Routing before = Objects.requireNonNull(routing);
      long keys =
          byRank.stream()
              .filter(key -> begin.next().taskOf(key) == task && before.taskOf(key) != task)
              .count();
      link.send(new ToCoordinator.Ack(attempt, task, keys, keys * STATE_BYTES));
    }
  }

  /** Null if the keys have drifted since the report. */
  private @Nullable List<PlannedKey> name(NameKeys request) {
    try {
      return summaries.get(request.task()).name(request.vectors());
    } catch (RuntimeException e) {
      return null;
    }
  }

  private void summarise(Routing current) {
    List<KeySample> samples =
        numbers(current.tasks()).stream().map(task -> new KeySample(task, 0)).toList();
    double[] loads = new double[current.tasks()];
    for (int rank = 0; rank < byRank.size(); rank++) {
      Key key = byRank.get(rank);
      int task = current.taskOf(key);
      double cost = HOTTEST_COST / Math.pow(rank + 1, skew);
      samples
          .get(task)
          .add(key.value(), key.bucket(), current.homeOf(key.bucket()), cost, STATE_BYTES);
      Split split = current.splitOf(key.hash(), key.value());
      if (split == null) {
        loads[task] += cost;
      } else {
        split.parts().forEach(part -> loads[part.task()] += part.share() * cost);
      }
    }
    summaries.clear();
    for (int task = 0; task < loads.length; task++) {
      TaskActivity activity = new TaskActivity(0, Math.round(loads[task]), loads[task], 0.5);
      summaries.add(TaskSummary.of(samples.get(task), activity, spec.settings().plan().degree()));
    }
    summarised = current;
  }

  private static boolean gains(int task, Instruction.Begin begin) {
    return begin.batch().transfers().values().stream().anyMatch(to -> to.contains(task));
  }

  private static List<Integer> numbers(int count) {
    return IntStream.range(0, count).boxed().toList();
  }
}
