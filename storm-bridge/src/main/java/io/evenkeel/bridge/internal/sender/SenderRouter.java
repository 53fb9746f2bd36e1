package io.evenkeel.bridge.internal.sender;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.bridge.internal.worker.LocalSender;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * One Storm task as a sender to the balanced operators that it feeds. A marker must follow every
 * tuple that was routed before it, so the routing switches only between emits.
 *
 * <p>The executor's thread does the switch, and so needs no lock for its own emits. Windowed, shell
 * and asynchronous bolts also emit from threads of their own, and those take one.
 */
final class SenderRouter {
  private final LocalSender[] senders;
  private final StormExecutor executor;
  private final int transferBatch;

  /** Null while Storm does not call the task, and the link's thread stands in. */
  private volatile @Nullable Thread switching = Thread.currentThread();

  private final Lock lock = new ReentrantLock();

  SenderRouter(Map<String, Object> conf, TopologyContext context, StormExecutor executor) {
    WorkerRuntime runtime = WorkerRuntime.of(context);
    this.executor = executor;
    this.transferBatch = StormSettings.transferBatch(conf);
    this.senders =
        runtime.sitesFedBy(context.getThisComponentId()).stream()
            .map(site -> requireNonNull(site.localSenders().get(context.getThisTaskId())))
            .toArray(LocalSender[]::new);
    senders().forEach(sender -> sender.attach(executor, context));
    runtime.mailbox(context.getThisTaskId()).register(this::advance);
  }

  List<LocalSender> senders() {
    return List.of(senders);
  }

  /** Whether the task should take no input now. */
  boolean stopped() {
    for (LocalSender sender : senders) {
      if (sender.stopped()) {
        return true;
      }
    }
    return false;
  }

  /** Whether this thread may emit without {@link #guarded}. */
  @SuppressWarnings("ReferenceEquality")
  boolean mayEmit() {
    return Thread.currentThread() == switching;
  }

  List<Integer> guarded(Supplier<List<Integer>> emit) {
    lock.lock();
    try {
      List<Integer> tasks = emit.get();
      flushThisThread();
      return tasks;
    } finally {
      lock.unlock();
    }
  }

  /** Storm calls a spout that is deactivated no more, yet migrations need its markers. */
  void setCalledByStorm(boolean called) {
    lock.lock();
    try {
      flushThisThread();
      switching = called ? Thread.currentThread() : null;
    } finally {
      lock.unlock();
    }
  }

  /** On the link's thread, which must not wait. */
  void standIn() {
    if (switching == null && lock.tryLock()) {
      try {
        if (switching == null) {
          advance();
          // Storm leaves what met a full queue until the spout is active, and markers wait behind
          // it.
          executor.flush();
          flushThisThread();
        }
      } finally {
        lock.unlock();
      }
    }
  }

  private void advance() {
    for (LocalSender sender : senders) {
      if (sender.due()) {
        lock.lock();
        try {
          sender.advance();
        } finally {
          lock.unlock();
        }
      }
    }
  }

  /**
   * Storm batches for each thread apart, so a marker from another would overtake this one's tuples.
   */
  private void flushThisThread() {
    if (transferBatch > 1) {
      executor.flushThisThread(transferBatch);
    }
  }
}
