package io.evenkeel.bridge.internal.keyed;

import static java.util.Objects.requireNonNull;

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
import io.evenkeel.protocol.internal.task.checkpoint.StoreAccess;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TaskInbox;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.storm.ICredentialsListener;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The Storm bolt that runs a balanced bolt of any kind, inside a {@link BridgeBolt}. */
public final class KeyedExecutor implements BridgedBolt, ICredentialsListener {
  private static final long serialVersionUID = 1;

  private static final long STORE_SECONDS = 2;

  private final IComponent bolt;
  private final BoltRunner.Factory factory;
  private final StateOptions stateOptions;

  private transient OperatorContext site;
  private transient TaskMailbox mailbox;
  private transient ShutdownDeadline shutdown;
  private transient Runnable readInbox;
  private transient RunningBolt running;
  private transient TaskMachine<Tuple, Object> machine;

  public KeyedExecutor(IComponent bolt, BoltRunner.Factory factory, StateOptions stateOptions) {
    this.bolt = bolt;
    this.factory = factory;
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
    OutputCollector collector =
        database == null && !site.spec().settings().mergeable() ? out : new DeferringCollector(out);
    KeyedInputs keyed = new KeyedInputs(site.operator().inputs(), site.senders(), context);
    TaskSetup setup =
        new TaskSetup(
            conf, context, collector, stateOptions, keyed::groupingKeyOf, TimeSource.SYSTEM);
    StoreAccess storage = database == null ? null : StoreLink.open(database, context, out);
    running =
        RunningBolt.start(
            factory, setup, keyed, () -> requireNonNull(storage).store().awayMillis());
    BoltRunner runner = running.runner();
    PeerLink peers = new PeerLink(conf, context, executor);
    machine =
        new TaskMachine<>(
            task,
            site.spec(),
            running.logic(),
            new TaskEnvironment<>(
                TimeSource.SYSTEM,
                site.coordinator(),
                peers,
                runtime.background(),
                executor::queued,
                StormSettings.queueSize(conf)),
            storage);
    runner.watch(new MachineQueues(machine, keyed, executor));
    TaskInputs inputs = new TaskInputs(task, machine, site, keyed, peers, runner, mayEmit);
    TaskInbox<Tuple> inbox = requireNonNull(site.inboxes().get(task));
    readInbox = () -> inbox.deliver(machine::onInstruction, machine::onPeerMessage);
    mailbox.register(readInbox);
    mailbox.register(inputs);
    running
        .timer()
        .ifPresent(
            timer ->
                mailbox.register(
                    new TimerPasses(
                        timer, machine, stateOptions.shards(), mayEmit, setup.clock())));
    mailbox.every(
        StallWatch.PERIOD_MILLIS, new StallWatch(machine, runtime, site, task, out)::check);
    return inputs;
  }

  @Override
  public void setCredentials(Map<String, String> credentials) {
    if (bolt instanceof ICredentialsListener listener) {
      listener.setCredentials(credentials);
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
    running.cleanup(machine::entries);
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    bolt.declareOutputFields(declarer);
  }

  @Override
  public @Nullable Map<String, Object> getComponentConfiguration() {
    return bolt.getComponentConfiguration();
  }
}
