package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.internal.sender.BridgeBolt;
import io.evenkeel.bridge.internal.topology.MarkerTuple;
import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.bridge.internal.worker.Mailbox;
import io.evenkeel.bridge.internal.worker.Site;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.task.Surroundings;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.worker.Ticker;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** The Storm bolt that runs a {@link KeyedBolt}, inside a {@link BridgeBolt}. */
public final class KeyedExecutor<S> implements IRichBolt {
  private static final long serialVersionUID = 1;
  private static final long COMPLAIN_MILLIS = 15_000;
  private static final long LINGER_SECONDS = 2;

  private final KeyedBolt<S> bolt;
  private final int window;

  private transient Site site;
  private transient Mailbox mailbox;
  private transient Inlets inlets;
  private transient TaskMachine<Tuple, Object> machine;

  /** The window is in intervals; 0 keeps state for ever. */
  public KeyedExecutor(KeyedBolt<S> bolt, int window) {
    this.bolt = bolt;
    this.window = window;
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector out) {
    WorkerRuntime runtime = WorkerRuntime.of(context);
    site = runtime.site(context.getThisComponentId());
    mailbox = runtime.mailbox(context.getThisTaskId());
    inlets = new Inlets(site.operator(), context);
    bolt.prepare(conf, context);
    CheckedCodec<S> codec =
        new CheckedCodec<>(
            bolt.codec().orElseGet(() -> new KryoCodec<>(conf)),
            site.operator().name(),
            out::reportError);
    machine =
        new TaskMachine<>(
            site.tasks().indexOf(context.getThisTaskId()),
            site.spec(),
            new BoltLogic<>(bolt, Layout.of(window), codec, inlets, out),
            new Surroundings(Ticker.SYSTEM, site.coordinator(), runtime.background()));
    context.setTaskData(BridgeBolt.SATURATED, (BooleanSupplier) machine::saturated);
    mailbox.register(site.asTask(), machine::onOrder);
    mailbox.register(
        new Mailbox.Timer() {
          @Override
          public long dueMillis() {
            return machine.dueMillis();
          }

          @Override
          public void onTime() {
            machine.onTime();
          }
        });
    mailbox.every(
        StormSettings.keepAliveMillis(conf), () -> machine.parked().forEach(out::resetTimeout));
    mailbox.every(COMPLAIN_MILLIS, () -> complainIfWaiting(runtime, out));
  }

  @Override
  public void execute(Tuple input) {
    Tuple tuple = inlets.asEmitted(input);
    if (tuple != null) {
      machine.onTuple(tuple);
    } else if (input.getSourceStreamId().equals(site.operator().markerStream())) {
      machine.onMarker(MarkerTuple.read(input));
    }
  }

  /** Waits out a commit under way, so that each key is in exactly one task's last view. */
  @Override
  public void cleanup() {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(LINGER_SECONDS);
    while (machine.awaitsOutcome() && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
      mailbox.deliver(site.asTask()::equals);
    }
    Layout<S> layout = Layout.of(window);
    bolt.cleanup(
        () ->
            machine
                .entries()
                .<KeyedState<S>>map(entry -> new Cursor<>(layout).at(entry))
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

  private void complainIfWaiting(WorkerRuntime runtime, OutputCollector out) {
    if (!machine.hasRouting()) {
      out.reportError(
          new IllegalStateException(
              "'%s' handles no tuple until Evenkeel's controller has sent its routing: %s"
                  .formatted(
                      site.operator().name(),
                      runtime.linkProblem().orElse("it waits for all workers to connect"))));
    }
  }
}
