package io.evenkeel.bridge.internal.topology;

import java.io.Serializable;
import java.util.List;

/**
 * One stream into a balanced operator.
 *
 * @param keyFields the positions of the key's fields in the stream's tuples
 * @param heldStream the direct stream on which held tuples follow, to this operator alone
 */
public record KeyedInput(
    String component, String stream, List<Integer> keyFields, String heldStream)
    implements Serializable {}
