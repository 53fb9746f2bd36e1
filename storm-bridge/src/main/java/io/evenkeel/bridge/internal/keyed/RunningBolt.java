package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.once.HoldingCollector;
import io.evenkeel.bridge.internal.once.IdOptions;
import io.evenkeel.protocol.internal.once.ExactlyOnceLogic;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.ObjectReader;
import org.slf4j.LoggerFactory;

/**
 * A user's bolt on one task, and the ways in which the task reaches it.
 *
 * @param view turns one of the task's keys into what the runner knows of it
 */
record RunningBolt(
    BoltRunner runner,
    KeyedLogic<Tuple, Object> logic,
    Optional<KeyTimer> timer,
    UnaryOperator<KeyEntry<Object>> view) {

  /** Prepares the bolt. Without exactly once, nothing stands between it and the task. */
  static RunningBolt start(
      BoltRunner.Factory factory,
      TaskSetup setup,
      KeyedInputs keyed,
      LongSupplier storeAwayMillis) {
    IdOptions ids = setup.options().ids();
    if (!ids.exactlyOnce()) {
      BoltRunner runner = factory.start(setup);
      return new RunningBolt(
          runner, new BoltLogic(runner, setup, keyed), runner.timer(), entry -> entry);
    }
    warnOfShortHorizon(setup);
    HoldingCollector gate =
        new HoldingCollector(
            setup.collector(), setup.conf(), setup.context(), ids, keyed::includes, setup.keyOf());
    BoltRunner runner =
        factory.start(
            new TaskSetup(
                setup.conf(),
                setup.context(),
                gate,
                setup.options(),
                setup.keyOf(),
                setup.clock()));
    ExactlyOnceLogic<Tuple, Object> logic =
        new ExactlyOnceLogic<>(
            new BoltLogic(runner, setup, keyed),
            gate,
            ids.horizonMillis(),
            () ->
                TimeUnit.NANOSECONDS.toMillis(setup.clock().nanos()) - storeAwayMillis.getAsLong());
    return new RunningBolt(
        runner,
        logic,
        runner.timer().map(timer -> new InnerTimer(timer, logic, setup.options().shards() > 0)),
        logic::innerEntry);
  }

  void cleanup(Supplier<Stream<KeyEntry<Object>>> entries) {
    runner.cleanup(() -> entries.get().map(view).filter(entry -> entry.state() != null).iterator());
  }

  /** Storm fails a tuple between one and two timeouts after its emit. */
  private static void warnOfShortHorizon(TaskSetup setup) {
    long horizon = setup.options().ids().horizonMillis();
    int timeout = ObjectReader.getInt(setup.conf().get(Config.TOPOLOGY_MESSAGE_TIMEOUT_SECS), 0);
    if (setup.context().getThisTaskIndex() == 0
        && horizon <= TimeUnit.SECONDS.toMillis(2L * timeout)) {
      LoggerFactory.getLogger(RunningBolt.class)
          .warn(
              "'{}' remembers ids for {} ms, but {} is {}, so a replay may come later and count"
                  + " again. Raise Balancing.idHorizon",
              setup.operator(),
              horizon,
              Config.TOPOLOGY_MESSAGE_TIMEOUT_SECS,
              timeout);
    }
  }

  /** Shows a timer the bolt's part of each key's state, and no key that has only ids. */
  private record InnerTimer(KeyTimer timer, ExactlyOnceLogic<Tuple, Object> logic, boolean sharded)
      implements KeyTimer {
    @Override
    public long periodMillis() {
      return timer.periodMillis();
    }

    @Override
    public void beginPass(long millis) {
      timer.beginPass(millis);
    }

    @Override
    public void visit(KeyEntry<Object> entry) {
      logic.visit(
          entry,
          own -> {
            if (sharded || own.state() != null) {
              timer.visit(own);
            }
          });
    }

    @Override
    public void endPass() {
      timer.endPass();
    }
  }
}
