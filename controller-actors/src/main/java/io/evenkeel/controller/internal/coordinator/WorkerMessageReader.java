package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.Frame;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns workers' frames back into messages, and drops those that make no sense. */
final class WorkerMessageReader {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerMessageReader.class);
  private static final int MAX_WORKERS = 1024;

  private final String address;
  private final Map<Long, FragmentAssembler<ToCoordinator>> byWorker = new LinkedHashMap<>();

  WorkerMessageReader(String address) {
    this.address = address;
  }

  /** The message that this frame completes, if any. The spec is null before the first start. */
  Optional<ToCoordinator> read(Frame frame, @Nullable OperatorSpec spec) {
    if (byWorker.size() > MAX_WORKERS) {
      byWorker.remove(byWorker.keySet().iterator().next());
    }
    try {
      Optional<ToCoordinator> message =
          byWorker
              .computeIfAbsent(
                  frame.worker(), worker -> new FragmentAssembler<>(ToCoordinator.class))
              .add(frame.fragment());
      message.ifPresent(read -> check(read, spec));
      return message;
    } catch (RuntimeException e) {
      LOG.warn("Dropped a message from worker {}: {}", frame.worker(), e.toString());
      return Optional.empty();
    }
  }

  private void check(ToCoordinator message, @Nullable OperatorSpec spec) {
    if (message instanceof ToCoordinator.Heartbeat heartbeat) {
      OperatorSpec claimed = heartbeat.spec();
      if (!claimed.id().address().equals(address)
          || (spec != null
              && (spec.tasks() != claimed.tasks() || spec.senders() != claimed.senders()))) {
        throw new IllegalArgumentException("it describes another operator: " + claimed);
      }
      MessageValidator.checkHeartbeat(heartbeat);
    } else if (spec != null) {
      MessageValidator.check(message, spec.tasks());
    }
  }
}
