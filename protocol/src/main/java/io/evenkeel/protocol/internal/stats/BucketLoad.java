package io.evenkeel.protocol.internal.stats;

import com.fasterxml.jackson.annotation.JsonFormat;

/** The sum over a bucket's keys that a report does not name. */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
public record BucketLoad(int bucket, double cost, double state) {}
