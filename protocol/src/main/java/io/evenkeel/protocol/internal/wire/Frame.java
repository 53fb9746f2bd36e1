package io.evenkeel.protocol.internal.wire;

import static java.util.Objects.requireNonNull;

import java.util.HexFormat;

/**
 * A fragment on its way between a worker and a coordinator.
 *
 * @param operator the operator's address
 * @param worker the worker's incarnation: unique, and greater for one that started later
 */
public record Frame(String operator, long worker, Fragment fragment) {

  public Frame {
    requireNonNull(fragment, "a frame needs a fragment");
    if (operator.length() != 32 || !operator.chars().allMatch(HexFormat::isHexDigit)) {
      throw new IllegalArgumentException("an operator's address is 32 hexadecimal digits");
    }
  }
}
