package io.evenkeel.controller.internal.http;

import akka.NotUsed;
import akka.actor.typed.ActorRef;
import akka.http.javadsl.model.ws.BinaryMessage;
import akka.http.javadsl.model.ws.Message;
import akka.japi.Pair;
import akka.pattern.StatusReply;
import akka.stream.Materializer;
import akka.stream.OverflowStrategy;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import akka.stream.typed.javadsl.ActorSource;
import akka.util.ByteString;
import akka.util.ByteStringBuilder;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.LinkGreeting;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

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
  private final Materializer materializer;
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
    this.materializer = materializer;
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

  Flow<Message, Message, NotUsed> open() {
    return Flow.<Message>create()
        .flatMapConcat(WorkerLinks::whole)
        .initialTimeout(GREETING_WITHIN)
        .prefixAndTail(1)
        .flatMapConcat(this::answer)
        .map(
            message -> BinaryMessage.create(ByteString.fromArrayUnsafe(WireCodec.encode(message))));
  }

  private Source<Object, NotUsed> answer(Pair<List<byte[]>, Source<byte[], NotUsed>> greeted) {
    if (greeted.first().isEmpty()) {
      return Source.empty();
    }
    int version = WireCodec.decode(greeted.first().get(0), LinkGreeting.class).version();
    if (version < WireCodec.OLDEST_VERSION || version > WireCodec.VERSION) {
      greeted.second().runWith(Sink.ignore(), materializer).exceptionally(failure -> null);
      String refusal =
          "the worker speaks protocol version "
              + version
              + " and the controller "
              + WireCodec.OLDEST_VERSION
              + " to "
              + WireCodec.VERSION;
      return Source.single(new LinkGreeting(WireCodec.VERSION, refusal));
    }
    Pair<ActorRef<Frame>, Source<Frame, NotUsed>> outbound =
        ActorSource.<Frame>actorRef(
                frame -> false,
                frame -> Optional.empty(),
                BUFFERED_FRAMES,
                OverflowStrategy.dropHead())
            .preMaterialize(materializer);
    Source<Object, NotUsed> answers =
        greeted
            .second()
            .via(Flow.fromSinkAndSourceCoupled(inbound(outbound.first()), outbound.second()))
            .map(frame -> frame);
    return Source.<Object>single(new LinkGreeting(version, null)).concat(answers);
  }

  private Sink<byte[], ?> inbound(ActorRef<Frame> back) {
    Link link = new Link(back);
    return Sink.foreachAsync(1, link::onMessage)
        .mapMaterializedValue(
            ended -> {
              open.incrementAndGet();
              return ended.whenComplete(
                  (done, failure) -> {
                    link.fragments.close();
                    open.decrementAndGet();
                  });
            });
  }

  private static Source<byte[], ?> whole(Message message) {
    if (message.isText()) {
      return Source.failed(new IllegalArgumentException("the link carries binary messages only"));
    } else if (message.isStrict()) {
      // Nearly all are. A single element spares them a stream each, which costs more than they do.
      ByteString bytes = message.asBinaryMessage().getStrictData();
      if (bytes.size() <= WireCodec.MAX_FRAME_BYTES) {
        return Source.single(bytes.toArray());
      }
    }
    return message
        .asBinaryMessage()
        .getStreamedData()
        .limitWeighted(WireCodec.MAX_FRAME_BYTES, piece -> (long) piece.size())
        .fold(new ByteStringBuilder(), (all, piece) -> all.putBytes(piece.toArray()))
        .map(all -> all.result().toArray());
  }

  private final class Link {
    private final ActorRef<Frame> back;
    private final FragmentBuffer fragments =
        new FragmentBuffer(budget, budgetSize / FragmentBuffer.LINKS_PER_BUDGET);
    private long unbraked;

    Link(ActorRef<Frame> back) {
      this.back = back;
    }

    CompletionStage<Void> onMessage(byte[] bytes) {
      List<Frame> received = WireCodec.decodeFrames(bytes);
      frames.add(received.size());
      for (Frame part :
          received.stream().flatMap(frame -> fragments.add(frame).stream()).toList()) {
        heard.add(part.operator());
        actors.coordinator(part.operator()).tell(new CoordinatorCommand.FromWorker(part, back));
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
