package io.evenkeel.harness.internal.run;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.OperatorStatus.Phase;
import io.evenkeel.harness.internal.cluster.StormCluster;
import io.evenkeel.harness.internal.topology.FeedProtocol;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One job, from its submission to its final state. */
public final class MeasuredRun {
  private static final Duration POLL = Duration.ofMillis(20);
  private static final Duration BETWEEN_GLIMPSES = Duration.ofSeconds(1);
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration SETTLING = Duration.ofSeconds(5);

  private final RunSetup setup;
  private final RowSupplier source;
  private final @Nullable ControllerClient controller;
  private final RowFeed feed;
  private final RunStatistics tally;

  /**
   * The last second of a run in progress, the share of the run that is over, and the keys split so
   * far.
   */
  public record Glimpse(
      Duration elapsed, double share, RunStatistics.Stretch lately, int splitKeys) {}

  public MeasuredRun(RunSetup setup, RowSupplier source, @Nullable ControllerClient controller) {
    this.setup = setup;
    this.source = source;
    this.controller = controller;
    this.feed = new RowFeed(setup.job(), source, setup.length());
    if (setup.exactlyOnce()) {
      feed.excuseNothing();
    }
    this.tally =
        new RunStatistics(
            RunSetup.SPOUTS, setup.tasks(), source.events().orElse(0), setup.length());
  }

  /** Expects the counts to go on from these, which a store has. */
  public void startFrom(Map<Object, Long> counts) {
    feed.startFrom(counts);
  }

  public RunResult on(StormCluster storm, String name, Consumer<Glimpse> watcher) {
    try (FeedServer server = FeedServer.start(feed, tally)) {
      String url = controller == null ? null : controller.urls();
      String id =
          storm.submit(name, setup.conf(source), setup.topology(source, server.address(), url));
      watch(server, watcher);
      List<OperatorStatus> status =
          setup.job().operators().stream()
              .flatMap(one -> settledStatus(name, one, id).stream())
              .toList();
      tally.onEnding();
      storm.kill(name);
      if (!waitFor(tally::hasAllResults, PATIENCE)) {
        throw new FailureException("not every task handed in its final state");
      }
      return result(status);
    }
  }

  /** Each key's final count. */
  public Map<Object, Long> counts() {
    return feed.found(tally.counts());
  }

  /** The time since the first tuple was applied. */
  public Duration elapsed() {
    return tally.elapsed();
  }

  /** Each tuple's latency, if the job has a fixed rate. */
  public List<FeedProtocol.Timed> timed() {
    return tally.timed();
  }

  /** The tuples applied in each full second so far. */
  public List<Long> seconds() {
    return tally.seconds();
  }

  /** The tuples applied until now. */
  public RunStatistics.Sample sample() {
    return tally.sample();
  }

  /** Ends the run before its time. */
  public void end() {
    feed.end();
  }

  /** Without ackers, Storm acks a row as soon as it is emitted. */
  private boolean done() {
    return feed.done() && (setup.job().acked() || tally.sample().total() >= feed.events());
  }

  private void watch(FeedServer server, Consumer<Glimpse> watcher) {
    Duration patience = PATIENCE.plus(setup.messageTimeout(source));
    RunStatistics.Sample before = tally.sample();
    long movedNanos = before.nanos();
    while (!waitFor(this::done, BETWEEN_GLIMPSES)) {
      server.rethrow();
      RunStatistics.Sample now = tally.sample();
      if (now.total() > before.total()) {
        movedNanos = now.nanos();
      } else if (now.nanos() - movedNanos > patience.toNanos()) {
        throw new FailureException("no tuple was applied for " + patience.toSeconds() + " s");
      }
      if (before.total() > 0) {
        watcher.accept(
            new Glimpse(
                tally.elapsed(),
                tally.share(),
                now.since(before).among(controller == null ? setup.tasks() : 1),
                tally.keysEverSplit()));
      }
      before = now;
    }
  }

  /** Lets a plan under way finish, so that its migrations are counted. */
  private Optional<OperatorStatus> settledStatus(String name, String operator, String topologyId) {
    ControllerClient client = controller;
    if (client == null) {
      return Optional.empty();
    }
    AtomicReference<OperatorStatus> latest = new AtomicReference<>();
    BooleanSupplier idle =
        () -> {
          client
              .status(name, operator)
              .filter(status -> status.id().run().startsWith(topologyId))
              .ifPresent(latest::set);
          return latest.get() != null && latest.get().phase() == Phase.IDLE;
        };
    if (!waitFor(idle, SETTLING) && latest.get() == null && !waitFor(idle, PATIENCE)) {
      throw new FailureException("the controller at " + client.urls() + " does not answer");
    }
    return Optional.ofNullable(latest.get());
  }

  private RunResult result(List<OperatorStatus> status) {
    RunStatistics.Stretch half =
        tally
            .secondHalf()
            .among(status.stream().findFirst().map(OperatorStatus::tasks).orElse(setup.tasks()));
    long scattered = setup.grouping().keepsKeysWhole() ? tally.scatteredKeys() : 0;
    return new RunResult(
        setup.grouping().toString(),
        feed.events(),
        counts().size(),
        tally.failed(),
        feed.replayed(),
        feed.lostWorker(),
        setup.exactlyOnce(),
        feed.wrongKeys(counts()) + scattered,
        status.stream().mapToLong(OperatorStatus::commits).sum(),
        status.stream().mapToLong(OperatorStatus::aborts).sum(),
        status.stream().mapToLong(OperatorStatus::movedKeys).sum(),
        status.stream().mapToInt(OperatorStatus::tableSize).sum(),
        tally.keysEverSplit(),
        half.throughput(),
        half.imbalance(),
        half.loads(),
        tally.lateLatency(),
        tally.wholeRun());
  }

  private static boolean waitFor(BooleanSupplier condition, Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline >= 0) {
        return false;
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
    return true;
  }
}
