package io.evenkeel.protocol.internal.rehearsal;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.WireCodec;
import io.evenkeel.protocol.internal.worker.CoordinatorFollower;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A few rounds of reports and migrations among made-up tasks, which touch nothing outside. Loading
 * these classes and building their codecs takes over a second on busy cores. Without this, a new
 * worker or controller spends that when its first backlog grows.
 */
public final class MigrationRehearsal
    implements KeyedLogic<Integer, Long>, TimeSource, CoordinatorFollower.Local {
  private static final int TASKS = 8;
  private static final int KEYS = 2000;
  private static final int ROUNDS = 12;
  private static final OperatorSpec SPEC =
      new OperatorSpec(new OperatorId("", "", ""), TASKS, 1, OperatorSettings.DEFAULTS);

  private final List<TaskMachine<Integer, Long>> tasks = new ArrayList<>();
  private final Queue<Runnable> agenda = new ArrayDeque<>();
  private final List<LoadReport> reports = new ArrayList<>();
  private final SenderMachine sender =
      new SenderMachine(0, (task, marker) -> tasks.get(task).onMarker(marker));
  private final CoordinatorFollower follower;
  private long nanos;

  private MigrationRehearsal() {
    TaskEnvironment<Integer> environment =
        new TaskEnvironment<>(
            this,
            this::hear,
            message -> agenda.add(() -> tasks.get(message.route().to()).onPeerMessage(message)),
            Runnable::run,
            () -> 0,
            KEYS);
    IntStream.range(0, TASKS)
        .forEach(task -> tasks.add(new TaskMachine<>(task, SPEC, this, environment, null)));
    follower =
        new CoordinatorFollower(
            SPEC,
            new WorkerRoles(List.of(0), IntStream.range(0, TASKS).boxed().toList(), false),
            this,
            this::hear);
  }

  /** The planner gets each round of reports, as a controller would. */
  public static void run(Consumer<List<LoadReport>> planner) {
    new MigrationRehearsal().play(planner);
  }

  private void play(Consumer<List<LoadReport>> planner) {
    Routing routing = Routing.initial(TASKS);
    tell(new ToWorker.Sync(routing, 0));
    for (int round = 1; round <= ROUNDS; round++) {
      SplittableRandom random = new SplittableRandom(round);
      for (int tuple = 0; tuple < KEYS; tuple++) {
        int key = (int) Math.pow(KEYS, random.nextDouble());
        tasks.get(sender.route(key)).onTuple(key, false);
      }
      tell(new MeasureNow(round, TimeUnit.NANOSECONDS.toMillis(nanos)));
      reports.clear();
      while (reports.size() < TASKS) {
        nanos += TimeUnit.SECONDS.toNanos(1);
        tasks.forEach(task -> task.onTime(true));
      }
      planner.accept(reports.stream().sorted(Comparator.comparingInt(LoadReport::task)).toList());
      tell(new NameKeys(round, 0, 0, round, List.of()));
      Key key = Key.of(round);
      int from = routing.taskOf(key);
      Batch batch =
          new Batch(
              new Attempt(routing.epoch(), round),
              List.of(new KeyMove(key, from, (from + 1) % TASKS)),
              List.of(),
              null);
      List.of(
              new ToWorker.Copy(batch),
              new ToWorker.Pause(batch),
              new ToWorker.Resume(batch.attempt()))
          .forEach(this::tell);
      routing = routing.after(batch);
    }
  }

  private void tell(ToWorker message) {
    follower.onDirective(
        overTheWire(new CoordinatorDirective(1, message), CoordinatorDirective.class));
    while (!agenda.isEmpty()) {
      agenda.remove().run();
    }
    for (TaskMachine<Integer, Long> task : tasks) {
      while (task.canApply()) {
        task.applyNext();
      }
    }
  }

  private void hear(ToCoordinator message) {
    if (overTheWire(message, ToCoordinator.class) instanceof ToCoordinator.Reported reported) {
      reports.add(reported.report());
    }
  }

  private static <M> M overTheWire(M message, Class<M> type) {
    byte[] frame =
        WireCodec.encode(new Frame(SPEC.id().address(), 0, Fragment.cut(0, message).get(0)));
    return WireCodec.decode(WireCodec.decodeFrames(frame).get(0).fragment().bytes(), type);
  }

  @Override
  public void toSender(int number, Instruction instruction) {
    if (sender.onInstruction(instruction)) {
      sender.advance();
    }
  }

  @Override
  public void toTask(int task, Instruction instruction) {
    agenda.add(() -> tasks.get(task).onInstruction(instruction));
  }

  /** No interval ends. */
  @Override
  public long millis() {
    return 0;
  }

  @Override
  public long nanos() {
    return nanos;
  }

  @Override
  public Object keyOf(Integer tuple) {
    return tuple;
  }

  @Override
  public int senderOf(Integer tuple) {
    return 0;
  }

  @Override
  public void apply(Integer tuple, KeyEntry<Long> entry) {
    nanos += TimeUnit.MILLISECONDS.toNanos(1);
    entry.setState(nanos);
  }

  @Override
  public double cost(Integer tuple, long spent) {
    return (double) spent;
  }

  @Override
  public void reject(Integer tuple) {
    throw new IllegalStateException("a rehearsal has misrouted " + tuple);
  }

  @Override
  public void closeInterval(KeyEntry<Long> entry, long interval) {}

  @Override
  public double sizeOf(Long state) {
    return Long.BYTES;
  }

  @Override
  public byte[] serialize(Long state) {
    return ByteBuffer.allocate(Long.BYTES).putLong(state).array();
  }

  @Override
  public Long deserialize(byte[] bytes) {
    return ByteBuffer.wrap(bytes).getLong();
  }
}
