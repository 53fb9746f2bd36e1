package io.evenkeel.controller.internal.http;

import akka.NotUsed;
import akka.actor.typed.ActorRef;
import akka.http.javadsl.model.ws.BinaryMessage;
import akka.http.javadsl.model.ws.Message;
import akka.japi.Pair;
import akka.stream.Materializer;
import akka.stream.OverflowStrategy;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import akka.stream.typed.javadsl.ActorSource;
import akka.util.ByteString;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.controller.internal.node.Actors;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.Greeting;
import io.evenkeel.protocol.internal.wire.Wire;
import java.util.List;
import java.util.Optional;

/** One worker's WebSocket: greetings first, then frames to and from its coordinators. */
final class WorkerLink {
  /** Beyond this many unsent frames, the oldest are dropped. The protocol repeats what matters. */
  private static final int BUFFERED_FRAMES = 4096;

  private WorkerLink() {}

  static Flow<Message, Message, NotUsed> open(Actors actors, Materializer materializer) {
    return Flow.<Message>create()
        .flatMapConcat(WorkerLink::whole)
        .prefixAndTail(1)
        .flatMapConcat(greeted -> answer(greeted, actors, materializer))
        .map(message -> BinaryMessage.create(ByteString.fromArrayUnsafe(Wire.encode(message))));
  }

  private static Source<Object, NotUsed> answer(
      Pair<List<byte[]>, Source<byte[], NotUsed>> greeted,
      Actors actors,
      Materializer materializer) {
    if (greeted.first().isEmpty()) {
      return Source.empty();
    }
    int version = Wire.decode(greeted.first().get(0), Greeting.class).version();
    if (version != Wire.VERSION) {
      greeted.second().runWith(Sink.ignore(), materializer).exceptionally(failure -> null);
      String refusal =
          "the worker speaks protocol version " + version + " and the controller " + Wire.VERSION;
      return Source.single(new Greeting(Wire.VERSION, refusal));
    }
    Pair<ActorRef<Frame>, Source<Frame, NotUsed>> outbound =
        ActorSource.<Frame>actorRef(
                frame -> false,
                frame -> Optional.empty(),
                BUFFERED_FRAMES,
                OverflowStrategy.dropHead())
            .preMaterialize(materializer);
    Sink<byte[], ?> inbound =
        Sink.foreach(
            bytes -> {
              Frame frame = Wire.decode(bytes, Frame.class);
              actors
                  .coordinator(frame.operator())
                  .tell(new CoordinatorCommand.FromWorker(frame, outbound.first()));
            });
    Source<Object, NotUsed> frames =
        greeted
            .second()
            .via(Flow.fromSinkAndSourceCoupled(inbound, outbound.second()))
            .map(frame -> frame);
    return Source.<Object>single(new Greeting(Wire.VERSION, null)).concat(frames);
  }

  private static Source<byte[], ?> whole(Message message) {
    if (message.isText()) {
      return Source.failed(new IllegalArgumentException("the link carries binary messages only"));
    }
    return message
        .asBinaryMessage()
        .getStreamedData()
        .limitWeighted(Wire.MAX_FRAME_BYTES, piece -> (long) piece.size())
        .fold(ByteString.emptyByteString(), ByteString::concat)
        .map(ByteString::toArray);
  }
}
