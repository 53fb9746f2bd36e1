package io.evenkeel.protocol.internal.message;

import com.dynatrace.hash4j.hashing.Hashing;
import java.util.HexFormat;

/**
 * A balanced bolt in one submission of a topology.
 *
 * @param run tells submissions of the same name apart, so that one never gets another's routing
 */
public record OperatorId(String topology, String operator, String run) {

  /** A short name that is safe in actor paths and the journal. It is stored, so never changes. */
  public String address() {
    return HexFormat.of()
        .formatHex(
            Hashing.murmur3_128()
                .hashStream()
                .putString(topology)
                .putString(operator)
                .putString(run)
                .get()
                .toByteArray());
  }

  @Override
  public String toString() {
    return topology + "/" + operator;
  }
}
