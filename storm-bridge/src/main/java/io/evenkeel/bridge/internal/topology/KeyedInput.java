package io.evenkeel.bridge.internal.topology;

import java.io.Serializable;
import java.util.List;

/**
 * One stream into a balanced operator.
 *
 * @param keyFields the positions of the key's fields in the stream's tuples
 * @param shards how many the keys are dealt into; 0 if each stands for itself
 */
public record KeyedInput(String component, String stream, List<Integer> keyFields, int shards)
    implements Serializable {}
