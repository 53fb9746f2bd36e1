package io.evenkeel.controller.internal.http;

import akka.Done;
import akka.NotUsed;
import akka.actor.typed.ActorRef;
import akka.cluster.sharding.typed.javadsl.EntityRef;
import akka.pattern.StatusReply;
import akka.stream.Materializer;
import akka.stream.OverflowStrategy;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Keep;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import akka.stream.typed.javadsl.ActorSource;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.LinkGreeting;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** The workers' WebSockets. On each: greetings first, then frames to and from coordinators. */
final class WorkerLinks {
  /** Beyond this many unsent frames, the oldest are dropped. The protocol repeats what matters. */
  private static final int BUFFERED_FRAMES = 4096;

  private static final Duration GREETING_WITHIN = Duration.ofSeconds(10);
  private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(1);
  private static final int HEAP_PER_BUDGET = 8;

  /** Mailboxes have no bound, so after this much a link waits for a coordinator to catch up. */
  private static final int BYTES_BETWEEN_BRAKES = 4 << 20;

  /** Short, since a coordinator that is changing nodes must not hold up the link's others. */
  private static final Duration LONGEST_BRAKE = Duration.ofSeconds(1);

  private static final int BYTES_AROUND_A_FRAME = 256;

  private final ClusterActors actors;

  private final int budgetSize =
      (int)
          Math.min(
              1 << 20, Runtime.getRuntime().maxMemory() / HEAP_PER_BUDGET / Fragment.MAX_BYTES);
  private final Semaphore budget = new Semaphore(budgetSize);
  private final AtomicInteger open = new AtomicInteger();
  private final LongAdder frames = new LongAdder();
  private final Set<String> heard = ConcurrentHashMap.newKeySet();

  WorkerLinks(ClusterActors actors, Materializer materializer) {
    this.actors = actors;

    Source.tick(BETWEEN_REPORTS, BETWEEN_REPORTS, NotUsed.getInstance())
        .to(Sink.foreach(tick -> reportHeard()))
        .run(materializer);
  }

  /** A silent coordinator would otherwise look the same as workers that have gone. */
  private void reportHeard() {
    List<String> addresses = List.copyOf(heard);
    addresses.forEach(heard::remove);
    actors.onWorkersHeard(addresses);
  }

  int count() {
    return open.get();
  }

  long framesReceived() {
    return frames.sum();
  }

  Flow<byte[], byte[], NotUsed> open() {
    Link link = new Link();
    Sink<byte[], CompletionStage<Done>> inbound =
        Flow.<byte[]>create()
            .initialTimeout(GREETING_WITHIN)
            .toMat(Sink.foreachAsync(1, link::onMessage), Keep.right());
    Source<byte[], ActorRef<Object>> outbound =
        ActorSource.actorRef(
                message -> false,
                message -> Optional.empty(),
                BUFFERED_FRAMES,
                OverflowStrategy.dropHead())
            .takeWhile(
                message ->
                    !(message instanceof LinkGreeting greeting && greeting.refusal() != null),
                true)
            .map(WireCodec::encode);
    return Flow.fromSinkAndSourceCoupledMat(inbound, outbound, link::onOpened);
  }

  private static LinkGreeting answer(LinkGreeting greeting) {
    int version = greeting.version();
    return version >= WireCodec.OLDEST_VERSION && version <= WireCodec.VERSION
        ? new LinkGreeting(version, null)
        : new LinkGreeting(
            WireCodec.VERSION,
            "the worker speaks protocol version %d and the controller %d to %d"
                .formatted(version, WireCodec.OLDEST_VERSION, WireCodec.VERSION));
  }

  private final class Link {
    private final CompletableFuture<ActorRef<Object>> toWorker = new CompletableFuture<>();
    private final FragmentBuffer fragments =
        new FragmentBuffer(budget, budgetSize / FragmentBuffer.LINKS_PER_BUDGET);
    private final Map<String, EntityRef<CoordinatorCommand>> coordinators = new HashMap<>();
    private @Nullable LinkGreeting answered;
    private long unbraked;

    NotUsed onOpened(CompletionStage<Done> ended, ActorRef<Object> back) {
      open.incrementAndGet();
      var unused =
          ended.whenComplete(
              (done, failure) -> {
                fragments.close();
                open.decrementAndGet();
              });
      toWorker.complete(back);
      return NotUsed.getInstance();
    }

    CompletionStage<Void> onMessage(byte[] bytes) {
      if (answered == null) {
        LinkGreeting greeting = answer(WireCodec.decode(bytes, LinkGreeting.class));
        answered = greeting;
        return toWorker.thenAccept(back -> back.tell(greeting));
      }
      return answered.refusal() == null
          ? onFrames(bytes, toWorker.join().narrow())
          : CompletableFuture.completedFuture(null);
    }

    private CompletionStage<Void> onFrames(byte[] bytes, ActorRef<Frame> back) {
      List<Frame> received = WireCodec.decodeFrames(bytes);
      frames.add(received.size());
      for (Frame part :
          received.stream().flatMap(frame -> fragments.add(frame).stream()).toList()) {
        heard.add(part.operator());
        coordinators
            .computeIfAbsent(part.operator(), actors::coordinator)
            .tell(new CoordinatorCommand.FromWorker(part, back));
        unbraked += part.fragment().bytes().length + BYTES_AROUND_A_FRAME;
      }
      if (unbraked < BYTES_BETWEEN_BRAKES) {
        return CompletableFuture.completedFuture(null);
      }
      unbraked = 0;
      return actors
          .coordinator(received.get(0).operator())
          .<StatusReply<OperatorStatus>>ask(CoordinatorCommand.GetStatus::new, LONGEST_BRAKE)
          .handle((status, late) -> status)
          .thenRun(() -> {});
    }
  }
}
