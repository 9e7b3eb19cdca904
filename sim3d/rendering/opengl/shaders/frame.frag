const float DARKEST = 0.3;
const float SHARPNESS = 60.0;  // one over the height in which a caster comes to count fully

in vec4 onGrid;
uniform sampler2D shadow;
out vec4 pixel;

void main() {
  vec2 caster = texture(shadow, onGrid.xy).gb;
  float above = clamp(SHARPNESS * (caster.y - onGrid.z), 0.0, 1.0);
  pixel = vec4(0.02, 0.04, 0.1, 1.0) * (DARKEST * onGrid.w * caster.x * above);
}
