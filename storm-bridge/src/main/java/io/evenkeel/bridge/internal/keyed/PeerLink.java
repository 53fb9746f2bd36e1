package io.evenkeel.bridge.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.transport.PeerMessageCodec;
import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.message.PeerMessage;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * One task's way to the other tasks of its operator: their inboxes in this worker, else Storm's
 * connections.
 */
final class PeerLink implements Consumer<PeerMessage<Tuple>> {
  private final WorkerRuntime runtime;
  private final OperatorContext site;
  private final Supplier<PeerMessageCodec> newCodec;

  /** Made when first needed, since one worker never does, and each holds two of Kryo. */
  private @Nullable PeerMessageCodec codec;

  PeerLink(Map<String, Object> conf, TopologyContext context, StormExecutor executor) {
    this.runtime = WorkerRuntime.of(context);
    this.site = runtime.site(context.getThisComponentId());
    this.newCodec = () -> new PeerMessageCodec(conf, executor.workerContext());
    runtime.remote().connect(executor);
  }

  @Override
  public void accept(PeerMessage<Tuple> message) {
    PeerMessage.Route route = message.route();
    if (site.inboxes().containsKey(route.to())) {
      deliver(message);
    } else {
      runtime
          .remote()
          .send(
              site.tasks().get(route.from()),
              site.tasks().get(route.to()),
              codec().toPayload(message));
    }
  }

  /** Takes a message from another worker. */
  void onReceived(ByteSource message, byte[] bulk) {
    deliver(codec().read(message, bulk));
  }

  private void deliver(PeerMessage<Tuple> message) {
    int task = message.route().to();
    requireNonNull(site.inboxes().get(task)).post(message);
    runtime.mailbox(site.tasks().get(task)).ring();
  }

  private PeerMessageCodec codec() {
    if (codec == null) {
      codec = newCodec.get();
    }
    return codec;
  }
}
