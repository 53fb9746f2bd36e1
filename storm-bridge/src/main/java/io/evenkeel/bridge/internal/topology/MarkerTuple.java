package io.evenkeel.bridge.internal.topology;

import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.routing.Attempt;
import java.util.List;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/** A {@link PauseMarker} as a tuple's values, in types that Storm serialises unaided. */
public final class MarkerTuple {
  static final List<String> FIELDS = List.of("sender", "epoch", "attempt");

  private MarkerTuple() {}

  public static List<Object> of(PauseMarker marker) {
    return new Values(marker.sender(), marker.attempt().epoch(), marker.attempt().number());
  }

  public static PauseMarker read(Tuple tuple) {
    return new PauseMarker(new Attempt(tuple.getLong(1), tuple.getLong(2)), tuple.getInteger(0));
  }
}
