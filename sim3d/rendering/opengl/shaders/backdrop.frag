// The floor or wall shows only by its shadow, and in the dark by a pool of light round that.
in vec2 onGrid;

uniform sampler2D shadow;
uniform vec4 background;
uniform vec4 shadeColour;
uniform vec3 pool;

out vec4 pixel;

void main() {
  vec2 fromMiddle = 2.0 * onGrid - 1.0;
  float glow = max(1.0 - dot(fromMiddle, fromMiddle), 0.0);
  vec4 ground = background + vec4(pool * glow * glow, 0.0);
  pixel = mix(ground, vec4(shadeColour.rgb, 1.0), shadeColour.a * texture(shadow, onGrid).r);
}
