package io.evenkeel.bridge.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.internal.codec.CheckedCodec;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.sender.BoltInputs;
import io.evenkeel.bridge.internal.sender.BridgeBolt;
import io.evenkeel.bridge.internal.sender.BridgedBolt;
import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.bridge.internal.worker.ShutdownDeadline;
import io.evenkeel.bridge.internal.worker.TaskMailbox;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TaskInbox;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.TupleUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The Storm bolt that runs a {@link KeyedBolt}, inside a {@link BridgeBolt}. */
public final class KeyedExecutor<S> implements BridgedBolt {
  private static final long serialVersionUID = 1;

  private static final long STORE_SECONDS = 2;

  private final KeyedBolt<S> bolt;
  private final StateOptions stateOptions;

  private transient OperatorContext site;
  private transient TaskMailbox mailbox;
  private transient ShutdownDeadline shutdown;
  private transient Runnable readInbox;
  private transient TaskMachine<Tuple, Object> machine;

  public KeyedExecutor(KeyedBolt<S> bolt, StateOptions stateOptions) {
    this.bolt = bolt;
    this.stateOptions = stateOptions;
  }

  @Override
  public BoltInputs start(
      Map<String, Object> conf,
      TopologyContext context,
      OutputCollector out,
      StormExecutor executor,
      BooleanSupplier mayEmit) {
    WorkerRuntime runtime = WorkerRuntime.of(context);
    site = runtime.site(context.getThisComponentId());
    mailbox = runtime.mailbox(context.getThisTaskId());
    shutdown = runtime.grace();
    int task = site.tasks().indexOf(context.getThisTaskId());
    JdbcAddress database = stateOptions.database();
    OutputCollector collector = database == null ? out : new DeferringCollector(out);
    if (bolt instanceof StatefulAdapter<?, S> adapter) {
      adapter.start(conf, context, collector);
    } else {
      bolt.prepare(conf, context);
    }
    KeyedInputs keyed = new KeyedInputs(site, context);
    PeerLink peers = new PeerLink(conf, context, executor);
    machine =
        new TaskMachine<>(
            task,
            site.spec(),
            new BoltLogic<>(
                bolt,
                stateOptions,
                codec(conf, out, List.of(bolt, collector, context)),
                keyed,
                collector),
            new TaskEnvironment<>(
                TimeSource.SYSTEM,
                site.coordinator(),
                peers,
                runtime.background(),
                executor::queued,
                StormSettings.queueSize(conf)),
            database == null ? null : StoreLink.open(database, context, out));
    TaskInputs inputs =
        new TaskInputs(task, machine, site.flags(), keyed, peers, this::onUnkeyed, mayEmit);
    TaskInbox<Tuple> inbox = requireNonNull(site.inboxes().get(task));
    readInbox = () -> inbox.deliver(machine::onInstruction, machine::onPeerMessage);
    mailbox.register(readInbox);
    mailbox.register(inputs);
    mailbox.every(
        StallWatch.PERIOD_MILLIS, new StallWatch(machine, runtime, site, task, out)::check);
    return inputs;
  }

  private void onUnkeyed(Tuple input) {
    if (bolt instanceof StatefulAdapter<?, S> adapter && TupleUtils.isTick(input)) {
      adapter.onTick(input);
    }
  }

  /**
   * Waits for the outcome of a migration under way, so that each key is in exactly one task's last
   * view, and the last checkpoints, since what an interval's end changed will not be replayed.
   */
  @Override
  public void cleanup() {
    machine.onStop();
    long storeDeadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(STORE_SECONDS);
    while ((machine.awaitsOutcome() && shutdown.leftNanos() > 0)
        || (machine.awaitsStore() && System.nanoTime() - storeDeadline < 0)) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
      mailbox.doChores();
      readInbox.run();
    }
    if (machine.awaitsOutcome()) {
      LoggerFactory.getLogger(KeyedExecutor.class)
          .error(
              "A task of '{}' ends before the controller has told a migration's outcome, so"
                  + " cleanup may get its moving keys on two tasks or on none",
              site.operator().name());
    }
    StateLayout<S> layout = StateLayout.of(stateOptions.window());
    bolt.cleanup(
        () ->
            machine
                .entries()
                .<KeyedState<S>>map(entry -> new KeyedStateView<>(layout).at(entry))
                .iterator());
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    bolt.declareOutputFields(declarer);
  }

  @Override
  public @Nullable Map<String, Object> getComponentConfiguration() {
    return bolt.getComponentConfiguration();
  }

  /**
   * State that does not serialise is only reported while it is in memory alone: the counts are
   * right, and ending the worker would lose them. With a store it must not be acked.
   */
  private CheckedCodec<S> codec(Map<String, Object> conf, OutputCollector out, List<?> locals) {
    String name = site.operator().name();
    if (stateOptions.database() == null) {
      return new CheckedCodec<>(
          bolt.codec().orElseGet(() -> new KryoCodec<>(conf, locals)), name, out::reportError);
    }
    return new CheckedCodec<>(
        bolt.codec().orElseGet(() -> new KryoCodec<>(conf, locals)),
        name,
        problem -> {
          throw problem;
        });
  }
}
