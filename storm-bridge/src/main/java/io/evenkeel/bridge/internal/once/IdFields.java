package io.evenkeel.bridge.internal.once;

import java.util.Map;
import org.apache.storm.generated.ComponentCommon;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.spout.CheckpointSpout;

/**
 * The fields of ids in a topology that is being built. A refusal's message goes on from the bolt's
 * name.
 */
public final class IdFields {
  private IdFields() {}

  /**
   * Checks a bolt's options, and adds the field for its outputs' ids to its streams.
   *
   * @throws IllegalArgumentException if they do not fit
   */
  public static void declare(IdOptions options, boolean stored, ComponentCommon bolt) {
    if (!options.exactlyOnce() && !options.equals(IdOptions.NONE)) {
      throw new IllegalArgumentException(
          "has idHorizon or emitIds, which need Balancing.exactlyOnce");
    } else if (options.exactlyOnce() && !stored) {
      throw new IllegalArgumentException(
          "is exactlyOnce, so it needs a database as its Balancing.store: a crash would lose state and ids that are in memory alone");
    }
    String added = options.outputField();
    for (Map.Entry<String, StreamInfo> stream : bolt.get_streams().entrySet()) {
      if (added != null && !stream.getKey().equals(CheckpointSpout.CHECKPOINT_STREAM_ID)) {
        if (stream.getValue().get_output_fields().contains(added)) {
          throw new IllegalArgumentException(
              "cannot emit its ids as '%s', since its stream '%s' has such a field"
                  .formatted(added, stream.getKey()));
        }
        stream.getValue().add_to_output_fields(added);
      }
    }
  }

  /** Checks that a keyed input has every part of the id. */
  public static void require(IdOptions options, String input, StreamInfo stream) {
    for (String field : options.fields()) {
      if (!stream.get_output_fields().contains(field)) {
        throw new IllegalArgumentException(
            "takes its ids from '%s', but %s has %s"
                .formatted(field, input, stream.get_output_fields()));
      }
    }
  }
}
