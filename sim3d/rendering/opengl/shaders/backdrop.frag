// The floor or wall shows only by its shadow, and in the dark by a pool of light round that.
in vec2 onGrid;

uniform sampler2D shadow;
uniform vec4 colour;      // of the shadow where it is deepest
uniform vec3 pool;

out vec4 pixel;

void main() {
  vec2 fromMiddle = 2.0 * onGrid - 1.0;
  float glow = max(1.0 - dot(fromMiddle, fromMiddle), 0.0);
  float darkness = colour.a * texture(shadow, onGrid).r;
  pixel = vec4(mix(pool * glow * glow, colour.rgb, darkness), darkness);
}
