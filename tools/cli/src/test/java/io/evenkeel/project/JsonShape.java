package io.evenkeel.project;

import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.jsonFormatVisitors.JsonArrayFormatVisitor;
import com.fasterxml.jackson.databind.jsonFormatVisitors.JsonBooleanFormatVisitor;
import com.fasterxml.jackson.databind.jsonFormatVisitors.JsonFormatVisitorWrapper;
import com.fasterxml.jackson.databind.jsonFormatVisitors.JsonIntegerFormatVisitor;
import com.fasterxml.jackson.databind.jsonFormatVisitors.JsonMapFormatVisitor;
import com.fasterxml.jackson.databind.jsonFormatVisitors.JsonNumberFormatVisitor;
import com.fasterxml.jackson.databind.jsonFormatVisitors.JsonObjectFormatVisitor;
import com.fasterxml.jackson.databind.jsonFormatVisitors.JsonStringFormatVisitor;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import java.util.Set;
import java.util.TreeSet;

/**
 * The fields that Jackson writes for a type, as facts such as {@code run: .loads.[] integer}. The
 * step {@code []} is each item, {@code *} each value of a map, and {@code ?} ends a field that may
 * be left out.
 */
final class JsonShape extends JsonFormatVisitorWrapper.Base {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final String path;
  private final Set<String> facts;

  private JsonShape(String path, Set<String> facts) {
    this.path = path;
    this.facts = facts;
  }

  static Set<String> of(String start, Class<?> type) throws JsonMappingException {
    Set<String> facts = new TreeSet<>();
    JSON.acceptJsonFormatVisitor(type, new JsonShape(start, facts));
    return facts;
  }

  @Override
  public JsonObjectFormatVisitor expectObjectFormat(JavaType type) {
    add("object");
    return new JsonObjectFormatVisitor.Base(getProvider()) {
      @Override
      public void property(BeanProperty field) throws JsonMappingException {
        optionalProperty(field);
      }

      @Override
      public void optionalProperty(BeanProperty field) throws JsonMappingException {
        boolean mayBeAbsent =
            field instanceof BeanPropertyWriter writer
                && writer.willSuppressNulls()
                && !field.getType().isPrimitive();
        descend(field.getName() + (mayBeAbsent ? "?" : ""), field.getType());
      }
    };
  }

  @Override
  public JsonArrayFormatVisitor expectArrayFormat(JavaType type) throws JsonMappingException {
    add("array");
    descend("[]", type.getContentType());
    return null;
  }

  @Override
  public JsonMapFormatVisitor expectMapFormat(JavaType type) throws JsonMappingException {
    add("object");
    descend("*", type.getContentType());
    return null;
  }

  @Override
  public JsonStringFormatVisitor expectStringFormat(JavaType type) {
    add("string");
    return null;
  }

  @Override
  public JsonNumberFormatVisitor expectNumberFormat(JavaType type) {
    add("number");
    return null;
  }

  @Override
  public JsonIntegerFormatVisitor expectIntegerFormat(JavaType type) {
    add("integer");
    return null;
  }

  @Override
  public JsonBooleanFormatVisitor expectBooleanFormat(JavaType type) {
    add("boolean");
    return null;
  }

  private void descend(String step, JavaType type) throws JsonMappingException {
    JsonShape inner = new JsonShape(path + "." + step, facts);
    if (type.isJavaLangObject()) {
      inner.add("any");
    } else {
      JSON.acceptJsonFormatVisitor(type, inner);
    }
  }

  private void add(String kind) {
    facts.add(path.stripTrailing() + " " + kind);
  }
}
