package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.store.JdbcAddress;
import io.evenkeel.bridge.internal.store.JdbcStoreBackend;
import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.bridge.internal.worker.TaskMailbox;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.store.TaskLease;
import io.evenkeel.protocol.internal.task.checkpoint.StoreAccess;
import java.security.SecureRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Connects one task to its operator's database, and tells the user how that goes. */
final class StoreLink implements StoreAccess.Watcher {
  private static final Logger LOG = LoggerFactory.getLogger(StoreLink.class);

  /** Time for Storm to shut a replaced worker down in its own, orderly way. */
  private static final long GRACE_MILLIS = 15_000;

  private final JdbcAddress address;
  private final String task;
  private final OutputCollector out;
  private @Nullable IllegalStateException fenced;
  private long fencedNanos;

  /** What one worker's tasks of an operator share. */
  private record Shared(JdbcStoreBackend store, ExecutorService callers) implements AutoCloseable {
    /** Interrupts no call, as that would close H2's file under all who use it. */
    @Override
    public void close() {
      callers.shutdown();
      store.close();
    }
  }

  private StoreLink(JdbcAddress address, String task, OutputCollector out) {
    this.address = address;
    this.task = task;
    this.out = out;
  }

  static StoreAccess open(JdbcAddress address, TopologyContext context, OutputCollector out) {
    WorkerRuntime runtime = WorkerRuntime.of(context);
    OperatorContext site = runtime.site(context.getThisComponentId());
    OperatorId id = site.spec().id();
    int task = site.tasks().indexOf(context.getThisTaskId());
    Shared shared =
        runtime.share(
            id.operator(),
            Shared.class,
            () ->
                new Shared(new JdbcStoreBackend(address, id.topology(), id.operator()), callers()));
    StoreLink link = new StoreLink(address, "Task %d of '%s'".formatted(task, id.operator()), out);
    TaskMailbox mailbox = runtime.mailbox(context.getThisTaskId());
    mailbox.every(GRACE_MILLIS / 5, link::endIfFenced);
    TaskLease lease =
        new TaskLease(id.run(), submitted(context), task, new SecureRandom().nextLong());
    return new StoreAccess(shared.store(), lease, shared.callers(), mailbox::hand, link);
  }

  @Override
  public void onOutage(String cause) {
    report(
        ("%s cannot use its state store at %s: %s. It acks nothing meanwhile, and goes on trying;"
                + " nothing is lost")
            .formatted(task, address, cause.replaceFirst("\\.$", "")));
  }

  @Override
  public void onRecovered() {
    LOG.info("{} has its state store at {} again", task, address);
  }

  @Override
  public void onFenced(String cause) {
    fencedNanos = System.nanoTime();
    fenced =
        report(
            "%s may not use its state store at %s, as %s. It fails its tuples, and ends its worker"
                .formatted(task, address, cause));
  }

  /** If the task is this worker's after all, Storm starts it afresh, with a new lease. */
  private void endIfFenced() {
    if (fenced != null
        && TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - fencedNanos) >= GRACE_MILLIS) {
      throw fenced;
    }
  }

  private IllegalStateException report(String message) {
    IllegalStateException problem = new IllegalStateException(message);
    out.reportError(problem);
    return problem;
  }

  /** Nimbus ends a topology's id with the second of its submission. */
  private static long submitted(TopologyContext context) {
    String id = context.getStormId();
    return Long.parseLong(id.substring(id.lastIndexOf('-') + 1));
  }

  /** Up to one for each task, as they all wait for the same commit. */
  private static ExecutorService callers() {
    return new ThreadPoolExecutor(
        0,
        Integer.MAX_VALUE,
        1,
        TimeUnit.MINUTES,
        new SynchronousQueue<>(),
        work -> {
          Thread thread = new Thread(work, "evenkeel-store");
          thread.setDaemon(true);
          return thread;
        },
        new ThreadPoolExecutor.DiscardPolicy());
  }
}
