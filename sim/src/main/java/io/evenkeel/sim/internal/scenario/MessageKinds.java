package io.evenkeel.sim.internal.scenario;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToWorker;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The kinds of message that a fault can pick. Those of the controller's link have the names that
 * they have on the wire.
 */
public final class MessageKinds {
  public static final String ANY = "any";
  public static final String CHUNK = "chunk";
  public static final String FLAG = "flag";

  private static final String FORWARDED = "forwarded";
  private static final String RECEIPT = "chunk-ack";
  private static final String PROBE = "probe";
  private static final String SIGNAL = "signal";
  private static final String PART = "part";
  private static final String PART_PROBE = "part-probe";
  private static final String PART_ACK = "part-ack";
  static final List<String> ABOUT_PARTS = List.of(PART, PART_PROBE, PART_ACK);
  static final List<String> BETWEEN_TASKS = List.of(CHUNK, FORWARDED, RECEIPT, PROBE, SIGNAL, FLAG);

  /** Names that scenario files may have from protocol 1, and the nearest message of today. */
  private static final Map<String, String> FORMER =
      Map.of("paused", "frozen", "draining", "working");

  private static final Map<Class<?>, String> LABELS =
      Stream.of(ToCoordinator.class, ToWorker.class)
          .flatMap(family -> Stream.of(family.getAnnotation(JsonSubTypes.class).value()))
          .distinct()
          .collect(Collectors.toMap(JsonSubTypes.Type::value, MessageKinds::label));

  private MessageKinds() {}

  public static String of(Class<?> message) {
    return requireNonNull(LABELS.get(message));
  }

  public static String ofPeer(PeerMessage<?> message) {
    if (message instanceof PeerMessage.Packet<?> packet) {
      return packet.content() == PeerMessage.Content.TUPLES ? FORWARDED : CHUNK;
    } else if (message instanceof PeerMessage.AboutPart) {
      return message instanceof PeerMessage.Part
          ? PART
          : message instanceof PeerMessage.PartProbe ? PART_PROBE : PART_ACK;
    }
    return message instanceof PeerMessage.Receipt
        ? RECEIPT
        : message instanceof PeerMessage.Probe ? PROBE : SIGNAL;
  }

  static String current(String label) {
    return FORMER.getOrDefault(label, label);
  }

  static List<String> labels() {
    Stream<String> all =
        Stream.of(LABELS.values(), BETWEEN_TASKS, ABOUT_PARTS).flatMap(Collection::stream);
    return Stream.concat(
            Stream.of(ANY), Stream.concat(all, FORMER.keySet().stream()).distinct().sorted())
        .toList();
  }

  private static String label(JsonSubTypes.Type kind) {
    return (kind.name().isEmpty() ? kind.value().getSimpleName() : kind.name())
        .replaceAll("(?<=.)(?=[A-Z])", "-")
        .toLowerCase(Locale.ROOT);
  }
}
