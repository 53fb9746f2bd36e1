package io.evenkeel.bridge.internal.sender;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.storm.spout.ISpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/** A spout's collector. Storm does not know of a held tuple yet, so it cannot time out. */
final class HoldingSpoutCollector implements ISpoutOutputCollector {
  private final ISpoutOutputCollector storm;
  private final SenderRouter<Optional<HeldMessage>> outlets;
  private final AtomicInteger heldTrees = new AtomicInteger();

  HoldingSpoutCollector(TopologyContext context, ISpoutOutputCollector storm) {
    this.storm = storm;
    this.outlets =
        new SenderRouter<>(
            context,
            new SenderRouter.Direct<>() {
              @Override
              public void emitMarker(int task, String stream, List<Object> values) {
                storm.emitDirect(task, stream, values, null);
              }

              @Override
              public void release(
                  int task, String stream, List<Object> values, Optional<HeldMessage> tree) {
                tree.ifPresent(message -> heldTrees.decrementAndGet());
                storm.emitDirect(task, stream, values, tree.orElse(null));
              }
            });
  }

  SenderRouter<?> outlets() {
    return outlets;
  }

  /** How many held tuples will be pending once they are released. */
  int heldTrees() {
    return heldTrees.get();
  }

  @Override
  public List<Integer> emit(String stream, List<Object> values, @Nullable Object messageId) {
    SenderRouter<Optional<HeldMessage>>.Outlet outlet = outlets.of(stream);
    if (outlet == null) {
      return storm.emit(stream, values, messageId);
    }
    synchronized (outlets) {
      int held = outlet.route(values);
      if (held == 0) {
        return storm.emit(stream, values, messageId);
      }
      boolean alsoNow = outlet.anyBeyond(held);
      HeldMessage message = null;
      if (messageId != null) {
        message = new HeldMessage(messageId, alsoNow ? held + 1 : held);
        heldTrees.addAndGet(held);
      }
      outlet.hold(values, Optional.ofNullable(message));
      return alsoNow ? storm.emit(stream, values, message) : new ArrayList<>();
    }
  }

  @Override
  public void emitDirect(int task, String stream, List<Object> values, Object messageId) {
    storm.emitDirect(task, stream, values, messageId);
  }

  @Override
  public long getPendingCount() {
    return storm.getPendingCount() + heldTrees.get();
  }

  @Override
  public void flush() {
    storm.flush();
  }

  @Override
  public void reportError(Throwable error) {
    storm.reportError(error);
  }
}
